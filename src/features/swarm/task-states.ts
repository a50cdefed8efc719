import type { Service, Task } from '../../engine/types/swarm.ts';

/**
 * Predicts what the swarm will do next with a task. When a task ends, the swarm sets its desired state to "shutdown"
 * and creates its replacement in the same step. So the latest task of a slot has that desired state only if it will not
 * be restarted.
 */

/** The states from which a task never runs again. */
export const ENDED = ['complete', 'shutdown', 'failed', 'rejected', 'remove', 'orphaned'];

const hasFailed = ({ Status }: Task): boolean => Status.State === 'failed' || Status.State === 'rejected';

/** How many times the restart policy allows a failed task to be replaced. */
function allowedRestarts({ Spec }: Service): number {
  const { Condition, MaxAttempts } = Spec.TaskTemplate.RestartPolicy ?? {};
  return Condition === 'none' ? 0 : Number(MaxAttempts) || Infinity;
}

/** Whether the latest task of a slot has exited with 0 and will not be restarted. */
export function hasFinished({ Status, DesiredState }: Task, service: Service): boolean {
  if (Status.State !== 'complete' || DesiredState === 'remove') return false;
  const condition = service.Spec.TaskTemplate.RestartPolicy?.Condition || 'any';
  return condition !== 'any' || (DesiredState === 'shutdown' && allowedRestarts(service) < Infinity);
}

/** Whether the latest task of a slot has failed and will not be restarted. */
export function hasFailedForGood(task: Task, service: Service): boolean {
  return hasFailed(task) && task.DesiredState === 'shutdown' && allowedRestarts(service) < Infinity;
}

/** Whether a job's task has not ended yet, or failed so recently that the swarm has not decided on a restart. */
export function isActive(task: Task): boolean {
  return task.DesiredState === 'complete' ? task.Status.State !== 'complete' : !ENDED.includes(task.Status.State);
}

/**
 * The swarm does not always honour a job's limit on attempts. It refills an exhausted slot whenever another task of the
 * job ends, and it never counts the attempts of a global job. Such a job could fail forever, so we count failures
 * ourselves. The counts are kept here because the engine remembers only the last few tasks of a slot.
 */
export class FailureHistory {
  /** For each slot or node, the time at which each of its tasks failed. */
  private readonly slots = new Map<string | number | undefined, Map<string, number>>();

  /**
   * Records the failures. Returns whether a slot has used all its attempts and has also failed the swarm's extra
   * attempt.
   */
  exceedsAttempts(tasks: readonly Task[], service: Service): boolean {
    const slotOf = (task: Task): string | number | undefined =>
      service.Spec.Mode.GlobalJob ? task.NodeID : (task.Slot ?? 0);
    for (const task of tasks.filter(hasFailed)) {
      const times = this.slots.get(slotOf(task)) ?? new Map<string, number>();
      this.slots.set(slotOf(task), times.set(task.ID, Date.parse(task.Status.Timestamp)));
    }
    for (const task of tasks) if (task.Status.State === 'complete') this.slots.delete(slotOf(task));
    const windowMs = Number(service.Spec.TaskTemplate.RestartPolicy?.Window ?? 0) / 1e6;
    return [...this.slots.values()].some((failures) => {
      const times = [...failures.values()];
      const latest = times.reduce((a, b) => Math.max(a, b));
      const counted = windowMs ? times.filter((time) => latest - time <= windowMs) : times;
      return counted.length > allowedRestarts(service) + 1;
    });
  }
}
