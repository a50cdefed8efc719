import * as containers from '../../engine/containers.ts';
import type { Container } from '../../engine/types/container.ts';
import { ContainerFailure, waitUntilReady, waitWhileUp } from '../containers/health/wait.ts';
import type { Mender } from './dependents/mend.ts';
import { type SwapClient, VanishedError } from './swap/client.ts';
import { retireOld } from './swap/commit.ts';
import { BusyError, isAbandoned, Lock, requireReadable } from './swap/lock.ts';
import { type FoundLock, isReadable, listLocks, type ReadableLock } from './swap/lock-label.ts';
import { keptName, swappedName } from './swap/names.ts';
import { findParts, type SwapParts } from './swap/parts.ts';
import type { SwapPlan } from './swap/plan.ts';
import { Rollback, type RollbackResult } from './swap/rollback.ts';
import { awaitStopUnderWay, hasProcesses, hasRun } from './swap/stop.ts';

/** How long a new container that has been healthy before gets to be so again, as after a reboot. */
const HEALTH_WAIT_MS = 120_000;

/** The locks that have to be recovered together with this name's: those of its dependents and of what it depends on. */
export function relatedLocks(name: string, locks: readonly FoundLock[]): FoundLock[] {
  const namesIn = (lock: FoundLock): string[] => [
    lock.name,
    ...(isReadable(lock) ? lock.plan.dependents.map((dependent) => dependent.name) : []),
  ];
  const names = new Set([name, swappedName(name) ?? name]);
  for (const member of names)
    for (const others of locks.map(namesIn)) if (others.includes(member)) for (const other of others) names.add(other);
  return locks.filter((lock) => names.has(lock.name));
}

/**
 * Ends the interrupted swaps that these locks belong to, and says what it does. It throws a BusyError while one of them
 * is still going on. Resolves to whether every container is in the state that it should have.
 */
export async function recoverSwaps(mender: Mender, found: readonly FoundLock[], isOnlyTask = false): Promise<boolean> {
  const { client } = mender;
  const { io } = client;
  // A swap lists all the dependents of its dependents too, so the longer list goes first.
  const locks = (await awaitAbandoned(client, found)).sort(
    (a, b) => b.plan.dependents.length - a.plan.dependents.length,
  );
  const held: { plan: SwapPlan; lock: Lock }[] = [];
  let isSound = true;
  try {
    for (const { name, plan, container } of locks) {
      if (held.some((other) => other.plan.name === name)) continue;
      const basis = await client.retry(() => client.inspect(container.Id));
      if (!basis) throw new BusyError(name);
      const lock = new Lock(client, plan, basis);
      await lock.take(locks.filter((other) => other.name === name));
      held.push({ plan, lock });
    }
    for (const { plan, lock } of held) {
      io.stderr.line(
        `An earlier replacement of ${plan.name} was interrupted. Repairing it${isOnlyTask ? '' : ' first'}.`,
      );
      const { lines, isServing } = await settle(mender, plan, lock);
      for (const line of lines) io.stderr.line(line);
      const isCovered = held.some((other) => other.plan.dependents.some(({ name }) => name === plan.name));
      // Mending may replace this container again, which takes its lock.
      if (isCovered) await lock.release();
      isSound &&= isServing || isCovered;
    }
    for (const dependent of held.flatMap(({ plan }) => plan.dependents)) {
      const current = await client.retry(() => containers.inspectByName(client.engine, dependent.name));
      if (current && hasProcesses(current)) await client.retry(() => awaitStopUnderWay(client, current));
      const mending = await mender.mend(dependent);
      for (const line of mending?.lines ?? []) io.stderr.line(line);
      isSound &&= mending?.action !== 'failed';
    }
    await mender.finish();
    if (mender.isComplete) for (const { lock } of held) await lock.release();
    return isSound;
  } finally {
    for (const { lock } of held) lock.abandon();
  }
}

/** Resolves to these locks, and to those that their holder took for dependents before it died. */
async function awaitAbandoned(client: SwapClient, found: readonly FoundLock[]): Promise<ReadableLock[]> {
  const locks = requireReadable(found);
  await requireAbandoned(client, locks);
  const dependents = locks.flatMap(({ plan }) => plan.dependents.map(({ name }) => name));
  if (dependents.length === 0) return locks;
  const later = (await client.retry(() => listLocks(client.engine))).filter(
    ({ name, container }) => dependents.includes(name) && !locks.some((lock) => lock.container.Id === container.Id),
  );
  return later.length > 0 ? [...locks, ...(await awaitAbandoned(client, later))] : locks;
}

export async function requireAbandoned(
  { io, interruptible, retry }: SwapClient,
  locks: readonly ReadableLock[],
): Promise<void> {
  const stopWaiting = io.spinner.track(`a sign of life from the command that is replacing ${locks[0]?.name}`);
  const abandoned = await retry(
    () => Promise.all(locks.map((lock) => isAbandoned(interruptible, lock))),
    io.signal,
  ).finally(stopWaiting);
  const live = locks.find((_, at) => !abandoned[at]);
  if (live) throw new BusyError(live.name, live.holder);
}

/** A new container that is running well stays, since it may have been serving for days. */
async function settle(mender: Mender, plan: SwapPlan, lock: Lock): Promise<Omit<RollbackResult, 'isRestored'>> {
  const { client } = mender;
  const look = async (): Promise<SwapParts> => findParts(client, plan, await lock.hold(), {});
  const { old, standby, replacement, nameHolder } = await client.retry(look);
  const previous = old ?? standby;
  const wasNeverStarted = nameHolder && plan.startsNew && !hasRun(nameHolder);
  if (!previous && !replacement && !wasNeverStarted) return { lines: ['Only its lock was left.'], isServing: true };

  if (replacement && replacement === nameHolder && (await isRunningWell(client, plan, replacement))) {
    const leftover = await client.retry(async () => {
      const parts = await look();
      if (parts.nameHolder?.Id !== replacement.Id) throw new VanishedError(`new ${plan.name}`);
      return retireOld(client, plan, parts);
    });
    if (leftover) mender.leftovers.push(leftover);
    const kept =
      plan.keepsOld && previous ? [`The old ${plan.name} is kept as ${keptName(plan.name, previous.Id)}.`] : [];
    return { lines: [`The new ${plan.name} is running well, so it stays.`, ...kept], isServing: true };
  }
  if (old) client.pendingStops.add(old.Id);
  if (replacement) client.pendingStops.add(replacement.Id);
  const { lines, isServing } = await new Rollback(client, plan, lock, {
    known: { replacement: replacement?.Id },
  }).run();
  const aside =
    previous && previous !== nameHolder ? [`It left the old container as ${containers.nameInRecord(previous)}.`] : [];
  return { lines: [...aside, ...lines], isServing };
}

async function isRunningWell(client: SwapClient, plan: SwapPlan, replacement: Container): Promise<boolean> {
  const { io, retry, interruptible: engine } = client;
  const { Id, State } = replacement;
  if (State.Status !== 'running') return State.Paused;
  const hasBeenHealthy =
    State.Health?.Status === 'healthy' || State.Health?.Log?.some(({ ExitCode }) => ExitCode === 0);
  if (State.Health && !hasBeenHealthy) return false;
  // The dead command may have begun its own rollback.
  await retry(() => awaitStopUnderWay(client, replacement));
  try {
    const ready = await waitUntilReady(io, engine, Id, 'healthy', HEALTH_WAIT_MS, retry);
    const { time = 0 } = await retry(() => engine.freshPing());
    const uptime = Math.max(0, time * 1000 - Date.parse(ready.State.StartedAt));
    if (uptime < plan.minUptime) await waitWhileUp(io, engine, ready, plan.minUptime - uptime, { retry });
    return true;
  } catch (error) {
    if (error instanceof ContainerFailure) return false;
    throw error;
  }
}
