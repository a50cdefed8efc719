import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessRefused } from '../../engine/errors.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { listLocks, lockOver } from './swap/lock-label.ts';
import { formerName, swappedName } from './swap/names.ts';

/** What other commands must leave alone: containers that --keep-old kept, and the parts of unfinished swaps. */

export interface UnfinishedSwap {
  name: string;
  /** Its lock, its old and new containers, and their dependents. */
  parts: ContainerSummary[];
}

/** An engine that refuses the list, as a proxy may, has no swap of ours either. */
export async function findUnfinishedSwaps(engine: Engine): Promise<UnfinishedSwap[]> {
  const locks = (await unlessRefused(listLocks(engine))) ?? [];
  if (locks.length === 0) return [];
  const listed = await containers.list(engine, { all: true });
  return [...new Set(locks.map(({ name }) => name))].sort().map((name) => ({
    name,
    parts: listed.filter((summary) => lockOver(containers.nameOf(summary), locks)?.name === name),
  }));
}

export function describeUnfinished(io: Io, name: string): string {
  return `the replacement of ${name} is not finished ("${io.name} recreate --recover" repairs one that was interrupted)`;
}

/** The names of the selected containers that a command may act on. It says on stderr which it skips. */
export async function withoutReserved(
  io: Io,
  engine: Engine,
  selected: readonly ContainerSummary[],
): Promise<string[]> {
  const locks = (selected.length > 0 && (await unlessRefused(listLocks(engine)))) || [];
  const names: string[] = [];
  for (const summary of selected) {
    const name = containers.nameOf(summary);
    // The command acts on the name, which another container of the swap may have taken since it was listed.
    const swap = lockOver(name, locks);
    const reason = swap ? describeUnfinished(io, swap.name) : await reasonWithoutLock(engine, summary);
    if (reason) io.stderr.line(`${name} is skipped, because ${reason}`);
    else names.push(name);
  }
  return names;
}

async function reasonWithoutLock(engine: Engine, summary: ContainerSummary): Promise<string | undefined> {
  const name = containers.nameOf(summary);
  if (formerName(name, summary.Id) !== undefined) return 'it was kept by --keep-old';
  // Another client's prune may have removed the lock just before the swap created this container.
  const swapped = summary.State === 'created' ? swappedName(name) : undefined;
  const isWaiting = swapped && (await containers.inspectByName(engine, swapped))?.State.Running;
  return isWaiting ? `it seems to be part of a replacement of ${swapped}, which is running` : undefined;
}

/** Throws when starting this container would run an old and a new one together. An ordinary name costs no call. */
export async function refuseSecondCopy(io: Io, engine: Engine, given: string): Promise<void> {
  const name = (await reservedNameOf(engine, given)) ?? given.replace(/^\//, '');
  const swapped = swappedName(name);
  if (swapped && (await findUnfinishedSwaps(engine)).some((swap) => swap.name === swapped))
    throw new BerthError(`${name} is not started, because ${describeUnfinished(io, swapped)}`);
  const kept = /-old-[\da-f]{12}$/.test(name) && (await containers.inspectByName(engine, name));
  const former = kept && formerName(name, kept.Id);
  if (former && (await containers.inspectByName(engine, former))?.State.Running)
    throw new BerthError(
      `${name} is not started, because its successor ${former} is running and may use the same volumes. Stop that first, or use "${io.name} recreate --rollback ${former}"`,
    );
}

/** If `given` is the ID of a kept container or of a part of a swap, resolves to that container's name. */
async function reservedNameOf(engine: Engine, given: string): Promise<string | undefined> {
  if (!/^[\da-f]{3,64}$/.test(given)) return undefined;
  // Unlike an inspect, a list is answered even while the container is stuck.
  const listed = (await unlessRefused(containers.list(engine, { all: true, filters: [['id', given]] }))) ?? [];
  const isReserved = (summary: ContainerSummary): boolean => {
    const name = containers.nameOf(summary);
    return (swappedName(name) ?? formerName(name, summary.Id)) !== undefined;
  };
  // A container may also have `given` as its name, and the engine prefers that one.
  const found = listed.some(isReserved) ? await unlessRefused(containers.inspect(engine, given)) : undefined;
  return found && containers.nameInRecord(found);
}
