import { rmSync } from 'node:fs';
import { hasFiles } from '../../archive/remote-folder.ts';
import { BerthError, Interrupted } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Container, CreateRequest } from '../../engine/types/container.ts';
import { withinTime } from '../containers/health/time-limit.ts';
import type { Launch, Replacement } from '../containers/run/create.ts';
import { copyMaker, findLenders } from './copy.ts';
import { adviceForBorrowers } from './dependents/borrowers.ts';
import { DependencyGraph } from './dependents/graph.ts';
import { Mender } from './dependents/mend.ts';
import { requireReplaceable } from './obstacles.ts';
import { recoverSwaps, relatedLocks } from './recover.ts';
import { isGeneratedName, keepMounts, namedSources, volumeMounts } from './request/keep-volumes.ts';
import { SwapClient } from './swap/client.ts';
import { listLocks } from './swap/lock-label.ts';
import { Swap } from './swap/swap.ts';

/** --replace. Resolves to undefined, having created nothing, when no container has exactly this name. */
export async function replaceContainer(io: Io, engine: Engine, wanted: Replacement): Promise<Launch | undefined> {
  const { request, spareImage, startsNew, minUptime } = wanted;
  const name = wanted.name.replace(/^\//, '');
  const client = new SwapClient(io, engine);
  const mender = new Mender(client);
  // In this order, a name that is free only because a swap is halfway through it is never taken for free.
  const found = await containers.inspectByName(engine, name);
  const locks = relatedLocks(name, await listLocks(engine));
  if (locks.length > 0) await recoverSwaps(mender, locks);
  const old = locks.length > 0 ? await containers.inspectByName(engine, name) : found;
  if (!old) return undefined;
  const graph = await DependencyGraph.read(client);
  const dependents = graph.dependentsOf(name).map((dependent) => graph.asDependent(dependent));
  await requireReplaceable(
    io,
    engine,
    old,
    dependents.flatMap((dependent) => graph.recordOf(dependent.name) ?? []),
  );
  if (request.HostConfig.AutoRemove) await shieldBorrowedVolumes(engine, request, old);
  const createCopy = copyMaker(
    mender.records,
    await client.prepare(() => mender.records.originOf(old)),
    graph.tiesOf(name),
  );

  const swap = await Swap.begin(client, old, {
    spareImage,
    startsNew,
    minUptime,
    dependents,
    createCopy,
    signal: io.signal,
  });
  let cidFile: string | undefined;
  /** Mends the dependents and removes the lock. Resolves to the lines that say what was done. */
  const finish = async (): Promise<string[]> => {
    const lines: string[] = [];
    if (swap.leftover) mender.leftovers.push(swap.leftover);
    if (swap.hasStopped && swap.hasEnded)
      for (const dependent of dependents)
        lines.push(...((await mender.mend(dependent, graph.recordOf(dependent.name), [swap]))?.lines ?? []));
    await mender.finish();
    await swap.release(mender.isComplete);
    return lines;
  };
  const rollBack = async (error: unknown): Promise<unknown> => {
    if (!swap.isOpen) return error;
    if (cidFile) rmSync(cidFile, { force: true });
    return reportedWith(io, error, [...(await swap.rollBack()).lines, ...(await finish())]);
  };
  try {
    const id = await swap.create((waitingName) => wanted.create(client.engine, waitingName));
    cidFile = request.HostConfig.ContainerIDFile;
    for (const warning of await client.retry(() => findDataLeftBehind(io, client.interruptible, old, id, request)))
      io.stderr.warn(warning);
    const replacement = await swap.takeOver(id);
    const commit = async (): Promise<void> => {
      await swap.commit();
      for (const line of [...(await finish()), ...adviceForBorrowers(io, graph, old, replacement)])
        io.stderr.line(line);
    };
    return {
      id,
      start: () => swap.start(replacement),
      verify: (timeout) => swap.verify(id, timeout),
      commit,
      rollBack,
    };
  } catch (error) {
    throw await rollBack(error);
  }
}

/** Adds lines to an error's message. After Ctrl-C no message is printed, so they are printed here. */
function reportedWith(io: Io, error: unknown, lines: readonly string[]): unknown {
  if (error instanceof BerthError && !(error instanceof Interrupted) && !io.signal.aborted)
    return new BerthError([error.message, ...lines].join('\n'), { exitCode: error.exitCode, cause: error });
  for (const line of lines) io.stderr.line(line);
  return error;
}

/** --rm removes the anonymous volumes that came through --volumes-from as well, but not those that it mounts by name. */
async function shieldBorrowedVolumes(engine: Engine, request: CreateRequest, old: Container): Promise<void> {
  const precious = volumeMounts(old).map(({ Name }) => Name);
  // Of two lenders of one path, the engine takes the later.
  for (const { mode, lender } of (await findLenders(engine, request)).reverse()) {
    const borrowed = (lender ? volumeMounts(lender) : []).filter(({ Name }) => precious.includes(Name));
    keepMounts(
      request,
      borrowed.map((mount) => ({ ...mount, RW: mount.RW && mode !== 'ro' })),
    );
  }
}

/** Resolves to a warning for each volume with data that the new container does not get. */
async function findDataLeftBehind(
  io: Io,
  engine: Engine,
  old: Container,
  id: string,
  request: CreateRequest,
): Promise<string[]> {
  const mounted = (await containers.inspect(engine, id)).Mounts ?? [];
  const warnings: string[] = [];
  for (const { Name, Destination } of volumeMounts(old)) {
    if (mounted.some((mount) => mount.Name === Name)) continue;
    const successor = mounted.find((mount) => mount.Destination === Destination);
    const startsEmpty = isGeneratedName(successor?.Name) && !namedSources(request).has(Destination);
    if (!startsEmpty && (successor || !isGeneratedName(Name))) continue;
    if (!(await mayHaveFiles(engine, old.Id, Destination))) continue;
    warnings.push(
      `the new ${containers.nameInRecord(old)} ${startsEmpty ? 'starts with an empty anonymous volume' : 'has no volume'} at ${Destination}. ` +
        `The old data stays in the volume ${Name}. "${io.name} recreate" changes a container and keeps its volumes.`,
    );
  }
  return warnings;
}

/** The answer only decides a warning, so a failure to get it counts as yes. */
function mayHaveFiles(engine: Engine, id: string, directory: string): Promise<boolean> {
  const timedOut = (): BerthError => new BerthError('the engine does not list the files');
  return withinTime(engine, containers.PROBE_TIMEOUT_MS, timedOut, (bounded) => hasFiles(bounded, id, directory)).catch(
    (error: unknown) => (error instanceof BerthError && !engine.signal.aborted) || Promise.reject(error),
  );
}
