import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { isAbandoned, lockName, locksAmong } from '../containers/swap/lock.ts';
import { isTemporaryName } from '../containers/swap/plan.ts';
import type { Finding } from './report.ts';

/** Finds the swaps that were killed on the way, and names what each has left. */
export async function examineSwaps(engine: Engine, listed: readonly ContainerSummary[]): Promise<Finding[]> {
  const locks = locksAmong(listed);
  const examine = async (name: string): Promise<Finding[]> => {
    const own = locks.filter(({ plan }) => plan.name === name);
    if (!(await Promise.all(own.map((lock) => isAbandoned(engine, lock)))).every(Boolean)) return [];
    const parts = listed
      .map((summary) => ({ name: containers.nameOf(summary), state: summary.State }))
      .filter(
        (part) =>
          part.name === name || own.some((lock) => part.name === lock.name || isTemporaryName(lock.plan, part.name)),
      );
    const left = parts.map(
      (part) => `${part.name} (${part.name.startsWith(lockName(name)) ? 'its lock' : part.state})`,
    );
    return [
      {
        Level: 'fault',
        Code: 'interrupted-swap',
        Message: `A swap of ${name} was interrupted, and left: ${left.sort().join(', ')}`,
        NextStep: `Run "recreate ${name}", or the same --replace again. Either restores order first.`,
        Containers: parts.map((part) => part.name).sort(),
      },
    ];
  };
  return (await Promise.all([...new Set(locks.map(({ plan }) => plan.name))].map(examine))).flat();
}
