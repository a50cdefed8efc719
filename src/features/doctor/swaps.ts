import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessRefused } from '../../engine/errors.ts';
import type { Container, ContainerSummary } from '../../engine/types/container.ts';
import type { Diagnosis } from '../containers/diagnosis.ts';
import { isAbandoned } from '../upgrade/swap/lock.ts';
import { type FoundLock, isReadable, listLocks, lockOver, locksAmong } from '../upgrade/swap/lock-label.ts';
import { lockedName, swappedName } from '../upgrade/swap/names.ts';
import type { Finding } from './report.ts';

function recoveryStep(name: string): string {
  return `Run "recreate --recover ${name}", which keeps the new container if it is running well, and otherwise puts the old one back.`;
}

function describeUnreadable(locks: readonly FoundLock[]): Omit<Finding, 'Level'> | undefined {
  const lock = locks.find(({ fault }) => fault);
  if (!lock) return undefined;
  const lockName = containers.nameOf(lock.container);
  return {
    Code: 'unreadable-lock',
    Message: `The lock ${lockName} ${lock.fault}, so ${lock.name} cannot be replaced.`,
    NextStep: `Finish that replacement with the version of berth that began it. Or check the containers whose names begin with ${lock.name}, and remove the lock.`,
  };
}

async function areAbandoned(engine: Engine, locks: readonly FoundLock[]): Promise<boolean> {
  return (await Promise.all(locks.filter(isReadable).map((lock) => isAbandoned(engine, lock)))).every(Boolean);
}

/** Finds container replacements that were interrupted, and lists what each one left behind. */
export async function examineSwaps(engine: Engine, listed: readonly ContainerSummary[]): Promise<Finding[]> {
  const locks = locksAmong(listed);
  const examine = async (name: string): Promise<Finding[]> => {
    const own = locks.filter((lock) => lock.name === name);
    const parts = listed
      .map((summary) => ({ name: containers.nameOf(summary), state: summary.State }))
      .filter((part) => part.name === name || swappedName(part.name) === name);
    const Containers = parts.map((part) => part.name).sort();
    const unreadable = describeUnreadable(own);
    if (unreadable) return [{ Level: 'fault', ...unreadable, Containers }];
    if (!(await areAbandoned(engine, own))) return [];
    const left = parts.map((part) => `${part.name} (${lockedName(part.name) ? 'its lock' : part.state})`);
    const Message = `A swap of ${name} was interrupted, and left: ${left.sort().join(', ')}`;
    return [{ Level: 'fault', Code: 'interrupted-swap', Message, NextStep: recoveryStep(name), Containers }];
  };
  return (await Promise.all([...new Set(locks.map(({ name }) => name))].map(examine))).flat();
}

/** Returns a diagnosis if an unfinished replacement has left this container stopped or renamed. */
export async function diagnoseSwap(
  engine: Engine,
  name: string,
  container: Container | undefined,
): Promise<Diagnosis | undefined> {
  const locks = (await unlessRefused(listLocks(engine))) ?? [];
  const lock = lockOver(name, locks);
  if (!lock) return undefined;
  const own = locks.filter((other) => other.name === lock.name);
  const unreadable = describeUnreadable(own);
  if (unreadable) return { Name: name, Healthy: false, ...unreadable };
  if (container?.State.Running || !isReadable(lock)) return undefined;
  const { wasRunning } = lock.plan.dependents.find((dependent) => dependent.name === name) ?? lock.plan;
  if (container && !wasRunning) return undefined;
  const fault = { Name: name, Healthy: false };
  const state = container ? `${name} is stopped` : `No container has the name ${name}`;
  if (!(await areAbandoned(engine, own))) {
    const Message = `${state}, because another command is replacing ${lock.name}.`;
    return { ...fault, Code: 'swap-under-way', Message, NextStep: 'Wait for that command to finish.' };
  }
  const Message = `${state}, because the replacement of ${lock.name} was interrupted.`;
  return { ...fault, Code: 'interrupted-swap', Message, NextStep: recoveryStep(lock.name) };
}
