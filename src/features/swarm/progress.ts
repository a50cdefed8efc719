import { BerthError } from '../../base/errors.ts';
import type { Service, SwarmNode, Task } from '../../engine/types/swarm.ts';
import { shortId } from '../../format/human.ts';
import { ellipsis } from '../../format/width.ts';
import { ENDED, FailureHistory, hasFailedForGood, hasFinished, isActive } from './task-states.ts';

const DEFAULT_MONITOR_NS = 5e9;
/** With more tasks than this, only the totals are shown. */
const MOST_LINES = 20;
const ERROR_WIDTH = 75;
/** The swarm takes a moment to act on a change, so a failure counts as final only once it has lasted this long. */
const FINAL_AFTER_MS = 3000;

/** A snapshot of a service. It includes only the tasks of the current specification. */
export interface ServiceSnapshot {
  service: Service;
  tasks: readonly Task[];
  nodes: readonly SwarmNode[];
  /** In milliseconds. */
  time: number;
}

type StatusLine = readonly [name: string, status: string];

export interface RolloutProgress {
  lines: StatusLine[];
  isDone: boolean;
  /** A final line, which has no name. */
  conclusion?: string;
}

/** Decides from successive snapshots whether a service is running as specified and has been stable for long enough. */
export class Convergence {
  private stableSince: number | undefined;
  private stuckSince: number | undefined;
  private readonly failures = new FailureHistory();

  /** `name` is the service's name as the user typed it. With `isRollback`, a completed rollback counts as success. */
  constructor(
    private readonly name: string,
    private readonly isRollback: boolean,
  ) {}

  /** Throws if the service will never converge. */
  assess(observation: ServiceSnapshot): RolloutProgress {
    const { service } = observation;
    const { State: state = '', Message: message = '' } = service.UpdateStatus ?? {};
    if (state === 'paused') throw new BerthError(`service update paused: ${message}`);
    if (state === 'rollback_paused') throw new BerthError(`service rollback paused: ${message}`);
    if (state === 'rollback_completed' && !this.isRollback) throw new BerthError(`service rolled back: ${message}`);
    if (service.JobStatus) return this.assessJob(observation);

    const { tasks, wanted, running } = countTasks(observation);
    const failed = tasks.find((task) => hasFailedForGood(task, service));
    if (this.hasLasted(failed !== undefined && !isRollingOut(service), observation))
      throw new BerthError(`a task failed and will not be restarted: ${reasonOf(failed)}`);
    const lines: StatusLine[] = state === 'rollback_started' && message ? [['rollback', message]] : [];
    const activity = state.startsWith('rollback') ? 'rolling back update: ' : '';
    lines.push(['overall progress', `${activity}${running} out of ${wanted} tasks`]);
    if (wanted <= MOST_LINES) lines.push(...taskLines(service, tasks, wanted));
    const verdict = this.verify(observation, running === wanted && tasks.length <= wanted);
    return { lines: [...lines, ...verdict.lines], isDone: verdict.isDone };
  }

  private verify({ service, time }: ServiceSnapshot, areAllRunning: boolean): RolloutProgress {
    const state = service.UpdateStatus?.State ?? '';
    if (!areAllRunning) {
      const wasStable = this.stableSince !== undefined;
      this.stableSince = undefined;
      // Stop waiting if the swarm has marked the update complete. Tasks that fail after that might be restarted
      // forever.
      return { lines: wasStable ? [['verify', 'Detected task failure']] : [], isDone: state === 'completed' };
    }
    this.stableSince ??= time;
    const monitorMs = Number(service.Spec.UpdateConfig?.Monitor || DEFAULT_MONITOR_NS) / 1e6;
    // The swarm itself has already monitored an update by the time it is complete.
    const leftMs = state.endsWith('completed') ? 0 : monitorMs - (time - this.stableSince);
    if (leftMs <= 0 && !isRollingOut(service))
      return { lines: [['verify', `Service ${this.name} converged`]], isDone: true };
    const seconds = Math.max(1, Math.ceil(leftMs / 1000));
    return { lines: [['verify', `Waiting ${seconds} seconds to verify that tasks are stable...`]], isDone: false };
  }

  private assessJob(observation: ServiceSnapshot): RolloutProgress {
    const { service } = observation;
    const iteration = service.JobStatus?.JobIteration.Index ?? 0;
    const tasks = observation.tasks.filter((task) => (task.JobIteration?.Index ?? 0) === iteration);
    const wanted = Number(
      service.Spec.Mode.ReplicatedJob?.TotalCompletions ?? Math.max(1, new Set(tasks.map(({ NodeID }) => NodeID)).size),
    );
    const complete = tasks.filter(({ Status }) => Status.State === 'complete').length;
    const failed = tasks.find(({ Status }) => Status.Err);
    const lines: StatusLine[] = [['job progress', `${complete} out of ${wanted} complete`]];
    if (failed) lines.push(['last failure', statusOf(failed)]);
    if (complete >= wanted) return { lines, isDone: true, conclusion: 'job complete' };
    const isStuck = !tasks.some(isActive) && tasks.some((task) => hasFailedForGood(task, service));
    if (this.failures.exceedsAttempts(tasks, service) || this.hasLasted(isStuck, observation))
      throw new BerthError(`job failed: ${reasonOf(failed)}`);
    return { lines, isDone: false };
  }

  private hasLasted(isStuck: boolean, { time }: ServiceSnapshot): boolean {
    this.stuckSince = isStuck ? (this.stuckSince ?? time) : undefined;
    return time - (this.stuckSince ?? time) >= FINAL_AFTER_MS;
  }
}

function isRollingOut({ UpdateStatus }: Service): boolean {
  return UpdateStatus?.State === 'updating' || UpdateStatus?.State === 'rollback_started';
}

function reasonOf(task: Task | undefined): string {
  return task?.Status.Err || 'the engine gave no reason';
}

interface TaskCounts {
  /** One task per slot, or per node for a global service. */
  tasks: Task[];
  wanted: number;
  /** Includes the tasks that finished successfully and will not be restarted. */
  running: number;
}

function countTasks({ service, tasks: all, nodes }: ServiceSnapshot): TaskCounts {
  const { Spec } = service;
  const isUp = (id: string | undefined): boolean =>
    !id || nodes.some((node) => node.ID === id && node.Status.State !== 'down');
  const isWanted = (task: Task): boolean => !ENDED.includes(task.DesiredState);
  // For each slot, use the task that is still wanted or, if there is none, the latest task.
  const ranked = all
    .filter((task) => isUp(task.NodeID))
    .sort((a, b) => Number(isWanted(a)) - Number(isWanted(b)) || Date.parse(a.CreatedAt) - Date.parse(b.CreatedAt));
  const latest = [...new Map(ranked.map((task) => [task.Slot || task.NodeID, task])).values()];
  // A task that was shut down normally belongs to a slot or node that is no longer used.
  const holdsItsPlace = (task: Task): boolean =>
    Spec.Mode.Global
      ? task.DesiredState !== 'remove' && task.Status.State !== 'shutdown'
      : hasFinished(task, service) || hasFailedForGood(task, service);
  const live = latest.filter(isWanted);
  const ended = latest.filter((task) => !isWanted(task) && holdsItsPlace(task));
  const wanted = Spec.Mode.Replicated ? Number(Spec.Mode.Replicated.Replicas ?? 1) : live.length + ended.length || 1;
  const tasks = [...live, ...ended.slice(0, Math.max(0, wanted - live.length))];
  const isRunning = (task: Task): boolean => isWanted(task) && task.Status.State === 'running';
  const running = tasks.filter((task) => isRunning(task) || hasFinished(task, service)).length;
  return { tasks: tasks.sort((a, b) => (a.Slot ?? 0) - (b.Slot ?? 0)), wanted, running };
}

function statusOf({ Status: { State, Err } }: Task): string {
  return Err ? ellipsis(Err.replaceAll('\n', ' '), ERROR_WIDTH) : State;
}

function taskLines({ Spec }: Service, tasks: readonly Task[], wanted: number): StatusLine[] {
  return tasks
    .slice(0, wanted)
    .map((task, at) => [Spec.Mode.Global ? shortId(task.NodeID ?? '') : `${at + 1}/${wanted}`, statusOf(task)]);
}
