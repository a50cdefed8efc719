import { BerthError } from '../../base/errors.ts';
import type { Service, SwarmNode, Task } from '../../engine/types/swarm.ts';
import { shortId } from '../../format/human.ts';
import { ellipsis } from '../../format/width.ts';

const DEFAULT_MONITOR_NS = 5e9;
/** With more tasks than this, only the totals are shown. */
const MOST_LINES = 20;
const ERROR_WIDTH = 75;
/** The states from which a task never runs again. */
export const ENDED = ['complete', 'shutdown', 'failed', 'rejected', 'remove', 'orphaned'];

/** What the engine says of a service at one moment. The tasks are those of its current specification. */
export interface Observation {
  service: Service;
  tasks: readonly Task[];
  nodes: readonly SwarmNode[];
  /** In milliseconds. */
  time: number;
}

type StatusLine = readonly [name: string, status: string];

export interface Progress {
  lines: StatusLine[];
  isDone: boolean;
  /** A last line, which has no name. */
  conclusion?: string;
}

/** Judges, from one observation after another, whether a service runs as specified and has stayed so for long enough. */
export class Convergence {
  private stableSince: number | undefined;

  /** `name` is the service as the user called it. With `isRollback`, a completed rollback is what they asked for. */
  constructor(
    private readonly name: string,
    private readonly isRollback: boolean,
  ) {}

  /** Throws if the service will never get there. */
  assess(observation: Observation): Progress {
    const { service } = observation;
    const { State: state = '', Message: message = '' } = service.UpdateStatus ?? {};
    if (state === 'paused') throw new BerthError(`service update paused: ${message}`);
    if (state === 'rollback_paused') throw new BerthError(`service rollback paused: ${message}`);
    if (state === 'rollback_completed' && !this.isRollback) throw new BerthError(`service rolled back: ${message}`);
    if (service.JobStatus) return jobProgress(observation);

    const { tasks, wanted, running } = standingOf(observation);
    const lines: StatusLine[] = state === 'rollback_started' && message ? [['rollback', message]] : [];
    const activity = state.startsWith('rollback') ? 'rolling back update: ' : '';
    lines.push(['overall progress', `${activity}${running} out of ${wanted} tasks`]);
    if (wanted <= MOST_LINES) lines.push(...taskLines(service, tasks, wanted));
    const verdict = this.verify(observation, running === wanted && tasks.length <= wanted);
    return { lines: [...lines, ...verdict.lines], isDone: verdict.isDone };
  }

  private verify({ service, time }: Observation, areAllRunning: boolean): Progress {
    const state = service.UpdateStatus?.State ?? '';
    if (!areAllRunning) {
      const wasStable = this.stableSince !== undefined;
      this.stableSince = undefined;
      // Tasks that fail after the swarm has called the update complete might be restarted for ever.
      return { lines: wasStable ? [['verify', 'Detected task failure']] : [], isDone: state === 'completed' };
    }
    this.stableSince ??= time;
    const monitorMs = Number(service.Spec.UpdateConfig?.Monitor || DEFAULT_MONITOR_NS) / 1e6;
    // An update has been monitored by the swarm itself by the time it is complete.
    const leftMs = state.endsWith('completed') ? 0 : monitorMs - (time - this.stableSince);
    if (leftMs <= 0 && state !== 'updating' && state !== 'rollback_started')
      return { lines: [['verify', `Service ${this.name} converged`]], isDone: true };
    const seconds = Math.max(1, Math.ceil(leftMs / 1000));
    return { lines: [['verify', `Waiting ${seconds} seconds to verify that tasks are stable...`]], isDone: false };
  }
}

interface Standing {
  /** One task per slot, or per node for a global service. */
  tasks: Task[];
  wanted: number;
  running: number;
}

function standingOf({ service: { Spec }, tasks: all, nodes }: Observation): Standing {
  const isUp = (id: string | undefined): boolean =>
    !id || nodes.some((node) => node.ID === id && node.Status.State !== 'down');
  const isWanted = (task: Task): boolean => !ENDED.includes(task.DesiredState);
  // Of a slot's tasks, the one that counts is the one still wanted, or failing that the latest.
  const ranked = all
    .filter((task) => isUp(task.NodeID))
    .sort((a, b) => Number(isWanted(a)) - Number(isWanted(b)) || Date.parse(a.CreatedAt) - Date.parse(b.CreatedAt));
  const latest = [...new Map(ranked.map((task) => [task.Slot || task.NodeID, task])).values()];
  // A task that was shut down in good order belongs to a slot or node that is no longer used.
  const tasks = latest.filter(
    (task) =>
      isWanted(task) || (task.DesiredState !== 'remove' && task.Status.State !== 'shutdown' && Spec.Mode.Global),
  );
  const wanted = Spec.Mode.Replicated ? Number(Spec.Mode.Replicated.Replicas ?? 1) : Math.max(1, tasks.length);
  const running = tasks.filter((task) => isWanted(task) && task.Status.State === 'running').length;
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

function jobProgress({ service: { Spec, JobStatus }, tasks: all }: Observation): Progress {
  const tasks = all.filter((task) => (task.JobIteration?.Index ?? 0) === (JobStatus?.JobIteration.Index ?? 0));
  const wanted = Number(
    Spec.Mode.ReplicatedJob?.TotalCompletions ?? Math.max(1, new Set(tasks.map(({ NodeID }) => NodeID)).size),
  );
  const complete = tasks.filter(({ Status }) => Status.State === 'complete').length;
  const failed = tasks.find(({ Status }) => Status.Err);
  const lines: StatusLine[] = [['job progress', `${complete} out of ${wanted} complete`]];
  if (failed) lines.push(['last failure', statusOf(failed)]);
  if (complete >= wanted) return { lines, isDone: true, conclusion: 'job complete' };
  const neverRetries = Spec.TaskTemplate.RestartPolicy?.Condition === 'none';
  if (failed && neverRetries && tasks.every(({ Status }) => ENDED.includes(Status.State)))
    throw new BerthError(`job failed: ${failed.Status.Err}`);
  return { lines, isDone: false };
}
