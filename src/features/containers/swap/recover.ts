import { plural } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { shortId } from '../../../format/human.ts';
import { volumeMounts } from '../request/keep-volumes.ts';
import { adviseAfterReplacement, adviseAfterRestart, findDependents } from './dependents.ts';
import { busyError, isAbandoned, Lock, type LockRecord, listLocks, lockName, removeLock } from './lock.ts';
import { keepReplacement, restoreOld, stopOld, survey } from './outcome.ts';
import type { SwapPlan } from './plan.ts';
import { SETTLE_MS } from './readiness.ts';

/**
 * Ends a swap of this name that was killed on the way, and says so. Refuses while one is still going on.
 * Resolves to whether there was one.
 */
export async function restoreOrder(io: Io, engine: Engine, name: string): Promise<boolean> {
  const locks = (await listLocks(engine)).filter(({ plan }) => plan.name === name);
  if (locks.length === 0) return false;
  const stopWaiting = io.spinner.track(`a sign of life from the command that is replacing ${name}`);
  const abandoned = await Promise.all(locks.map((lock) => isAbandoned(engine, lock))).finally(stopWaiting);
  const live = locks.find((_, at) => !abandoned[at]);
  if (live) throw busyError(name, live.holder);

  const steady = engine.forCleanup();
  const first = locks.find((lock) => lock.name === lockName(name));
  const claim = first && (await claimAfter(steady, first, locks));
  try {
    if (first) {
      const lines = await endSwap(io, steady, first.plan);
      io.stderr.line([`An earlier swap of ${name} was interrupted; restoring order first.`, ...lines].join('\n'));
      await removeLock(steady, first.id);
    }
    for (const { id } of locks) if (id !== first?.id) await removeLock(steady, id);
  } finally {
    await claim?.release();
  }
  return true;
}

/**
 * Two commands may find the same abandoned lock. The right to clean up after it is one more lock, named after it; and
 * if whoever had that died too, one named after that one.
 */
async function claimAfter(engine: Engine, first: LockRecord, locks: readonly LockRecord[]): Promise<Lock> {
  const nameAfter = ({ id }: LockRecord): string => `${first.name}-${shortId(id)}`;
  const lastOf = (lock: LockRecord): LockRecord => {
    const next = locks.find(({ name }) => name === nameAfter(lock));
    return next ? lastOf(next) : lock;
  };
  const record = (): Promise<Container | undefined> => unlessMissing(containers.inspect(engine, first.id));
  const basis = await record();
  const claim = basis && (await Lock.take(engine, nameAfter(lastOf(first)), first.plan, basis));
  if (claim && (await record())) return claim;
  await claim?.release();
  throw busyError(first.plan.name);
}

/** A replacement that has proved itself meanwhile stays: it may have been serving for days. */
async function endSwap(io: Io, engine: Engine, plan: SwapPlan): Promise<string[]> {
  let standing = await survey(engine, plan);
  const { old, standby, replacement, nameHolder } = standing;
  if (!old && !standby && !replacement) return [`Only its lock was left.`];
  const dependents = await findDependents(engine, plan.oldId, plan.name);
  if (replacement && replacement.Id === nameHolder && (await hasProvedItself(engine, replacement))) {
    const lines = await keepReplacement(engine, plan, standing);
    return [
      `The new ${plan.name} is running well, so it stays.`,
      ...lines,
      ...adviseAfterReplacement(io, dependents, replacement),
    ];
  }
  const mayBeStopping = old && old.Id === nameHolder && (old.HostConfig.AutoRemove ? standby : replacement);
  if (mayBeStopping) {
    // The engine goes through with a stop whose client has died. It must be over before we start the container again.
    await stopOld(engine, old);
    standing = await survey(engine, plan);
  }
  const hasRun = replacement !== undefined && replacement.State.Status !== 'created';
  const lines = await restoreOld(engine, plan, standing, { removesNewVolumes: !hasRun });
  const volumeCount = hasRun ? volumeMounts(replacement).length : 0;
  const aside = (old ?? standby)?.Name.slice(1);
  return [
    ...(aside && aside !== plan.name ? [`It left the old container as ${aside}.`] : []),
    ...(volumeCount > 0 ? [`The new container is removed, but not its ${plural(volumeCount, 'volume')}.`] : []),
    ...lines,
    ...(plan.wasRunning && lines.length > 0 ? adviseAfterRestart(io, dependents) : []),
  ];
}

async function hasProvedItself(engine: Engine, { State, RestartCount }: Container): Promise<boolean> {
  if (State.Status !== 'running') return false;
  if (State.Health) return State.Health.Status === 'healthy';
  const { time = 0 } = await engine.freshPing();
  return !RestartCount && time * 1000 - Date.parse(State.StartedAt) >= SETTLE_MS;
}
