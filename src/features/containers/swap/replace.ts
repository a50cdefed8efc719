import { rmSync } from 'node:fs';
import { hasFiles } from '../../../archive/remote-folder.ts';
import { cut } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { EngineError } from '../../../engine/errors.ts';
import type { Container, CreateRequest } from '../../../engine/types/container.ts';
import { isGeneratedName, keepMounts, namedSources, volumeMounts } from '../request/keep-volumes.ts';
import { findLenders } from './copy-of.ts';
import { restoreOrder } from './recover.ts';
import { Swap, type SwapOptions } from './swap.ts';

/** A new container, which may stand in an old one's place. */
export interface Launch {
  id: string;
  /** Resolves when the started container has shown that it works. */
  awaitProof(timeout: number | undefined): Promise<unknown>;
  /** The new container is good: an old one is removed. */
  commit(): Promise<void>;
  /** Unless it was committed, a replacement is removed, and the old container put back. Resolves to the error to throw. */
  rollBack(error: unknown): Promise<unknown>;
}

export interface Replacement extends Pick<SwapOptions, 'spareImage'> {
  name: string;
  request: CreateRequest;
  create(engine: Engine, name: string): Promise<string>;
}

/** --replace. Resolves to undefined, having created nothing, when no container has exactly this name. */
export async function replaceContainer(io: Io, engine: Engine, wanted: Replacement): Promise<Launch | undefined> {
  const { request, create, spareImage } = wanted;
  const name = wanted.name.replace(/^\//, '');
  // In this order, a name that is free only because a swap is halfway through it is never taken for free.
  const found = await containers.inspectByName(engine, name);
  const old = (await restoreOrder(io, engine, name)) ? await containers.inspectByName(engine, name) : found;
  if (!old) return undefined;
  if (request.HostConfig.AutoRemove) await shieldBorrowedVolumes(engine, request, old);

  const swap = await Swap.begin(io, engine, old, { spareImage });
  let cidFile: string | undefined;
  const rollBack = (error: unknown): Promise<unknown> => {
    if (cidFile) rmSync(cidFile, { force: true });
    return swap.rollBack(error);
  };
  try {
    const { Id: id } = await swap.takeOver(async (steady, waitingName) => {
      const created = await create(steady, waitingName);
      cidFile = request.HostConfig.ContainerIDFile;
      await warnOfDataLeftBehind(io, engine, old, created, request);
      return created;
    });
    const commit = (): Promise<void> => {
      cidFile = undefined;
      return swap.commit();
    };
    return { id, awaitProof: (timeout) => swap.awaitProof(id, timeout), commit, rollBack };
  } catch (error) {
    throw await rollBack(error);
  }
}

/** --rm removes the anonymous volumes that came through --volumes-from as well, but not those that it mounts by name. */
async function shieldBorrowedVolumes(engine: Engine, request: CreateRequest, old: Container): Promise<void> {
  const precious = volumeMounts(old).map(({ Name }) => Name);
  // Of two lenders of one path, the engine takes the later.
  for (const { reference, lender } of (await findLenders(engine, request)).reverse()) {
    const isReadOnly = cut(reference, ':')[1] === 'ro';
    const borrowed = (lender ? volumeMounts(lender) : []).filter(({ Name }) => precious.includes(Name));
    keepMounts(
      request,
      borrowed.map((mount) => ({ ...mount, RW: mount.RW && !isReadOnly })),
    );
  }
}

async function warnOfDataLeftBehind(
  io: Io,
  engine: Engine,
  old: Container,
  id: string,
  request: CreateRequest,
): Promise<void> {
  const mounted = (await containers.inspect(engine, id)).Mounts ?? [];
  const name = old.Name.slice(1);
  for (const { Name, Destination } of volumeMounts(old)) {
    if (mounted.some((mount) => mount.Name === Name)) continue;
    const successor = mounted.find((mount) => mount.Destination === Destination);
    const startsEmpty = isGeneratedName(successor?.Name) && !namedSources(request).has(Destination);
    if (!(startsEmpty || (!successor && isGeneratedName(Name))) || !(await mayHaveFiles(engine, old.Id, Destination)))
      continue;
    io.stderr.line(
      `WARNING: the new ${name} ${startsEmpty ? 'starts with an empty anonymous volume' : 'has no volume'} at ${Destination}. ` +
        `The old data stays in the volume ${Name}. "${io.name} recreate" changes a container and keeps its volumes.`,
    );
  }
}

function mayHaveFiles(engine: Engine, id: string, directory: string): Promise<boolean> {
  return hasFiles(engine, id, directory).catch(
    (error: unknown) => error instanceof EngineError || Promise.reject(error),
  );
}
