import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as swarm from '../../engine/swarm.ts';
import type { Service, SwarmNode, Task } from '../../engine/types/swarm.ts';
import { flag } from '../../flags/flag.ts';
import { shortId } from '../../format/human.ts';
import { StatusBoard } from './status-board.ts';

export const convergeFlags = {
  detach: flag.boolean('-d, --detach', 'Return at once, without waiting for the swarm to apply the change', {
    since: '1.29',
  }),
  quiet: flag.boolean('-q, --quiet', 'Hide the progress'),
};

const DEFAULT_MONITOR_NS = 5e9;
/** With more tasks than this, only the totals are shown. */
const MOST_LINES = 20;
const ENDED = ['complete', 'shutdown', 'failed', 'rejected', 'remove', 'orphaned'];

interface Standing {
  /** One task per slot, or per node for a global service. */
  tasks: Task[];
  wanted: number;
  done: number;
}

/** Waits until a service runs as specified and has stayed so for its monitoring period. Throws if its update fails. */
export async function awaitConvergence(
  io: Io,
  engine: Engine,
  name: string,
  flags: { detach: boolean; quiet?: boolean },
  isRollback = false,
): Promise<void> {
  if (flags.detach) return;
  const board = new StatusBoard(io, flags.quiet ?? false, `service ${name} to converge`);
  let stableSince: number | undefined;
  await board.poll(async () => {
    const service = await swarm.get(engine, 'services', name);
    const { State: state = '', Message: message = '' } = service.UpdateStatus ?? {};
    if (state === 'paused') throw new BerthError(`service update paused: ${message}`);
    if (state === 'rollback_paused') throw new BerthError(`service rollback paused: ${message}`);
    if (state === 'rollback_completed' && !isRollback) throw new BerthError(`service rolled back: ${message}`);
    if (state === 'rollback_started') board.set('rollback', message);

    const tasks = await swarm.list(engine, 'tasks', [
      ['service', service.ID],
      ['_up-to-date', 'true'],
    ]);
    const nodes = await swarm.list(engine, 'nodes');
    if (service.JobStatus) return reportJob(board, service, tasks);
    const { tasks: current, wanted, done } = standingOf(service, tasks, nodes);
    board.set('overall progress', `${done} out of ${wanted} tasks`);
    for (const [at, { NodeID = '', Status }] of wanted <= MOST_LINES ? current.slice(0, wanted).entries() : []) {
      board.set(service.Spec.Mode.Global ? shortId(NodeID) : `${at + 1}/${wanted}`, Status.Err ?? Status.State);
    }
    if (done !== wanted || current.length > wanted) {
      if (stableSince) board.set('verify', 'Detected task failure');
      stableSince = undefined;
      return false;
    }
    stableSince ??= Date.now();
    // An update has been monitored by the swarm itself by the time it is complete.
    const left = state.endsWith('completed')
      ? 0
      : Number(service.Spec.UpdateConfig?.Monitor || DEFAULT_MONITOR_NS) / 1e6 - (Date.now() - stableSince);
    const isSettled = left <= 0 && state !== 'updating' && state !== 'rollback_started';
    board.set(
      'verify',
      isSettled
        ? `Service ${name} converged`
        : `Waiting ${Math.max(1, Math.ceil(left / 1000))} seconds to verify that tasks are stable...`,
    );
    return isSettled;
  });
}

function standingOf({ Spec }: Service, all: readonly Task[], nodes: readonly SwarmNode[]): Standing {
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
  const done = tasks.filter((task) => isWanted(task) && task.Status.State === 'running').length;
  return { tasks: tasks.sort((a, b) => (a.Slot ?? 0) - (b.Slot ?? 0)), wanted, done };
}

function reportJob(board: StatusBoard, { Spec, JobStatus }: Service, all: readonly Task[]): boolean {
  const tasks = all.filter((task) => (task.JobIteration?.Index ?? 0) === (JobStatus?.JobIteration.Index ?? 0));
  const wanted = Number(
    Spec.Mode.ReplicatedJob?.TotalCompletions ?? Math.max(1, new Set(tasks.map(({ NodeID }) => NodeID)).size),
  );
  const done = tasks.filter(({ Status }) => Status.State === 'complete').length;
  const failed = tasks.find(({ Status }) => Status.Err);
  board.set('job progress', `${done} out of ${wanted} complete`);
  if (failed) board.set('last failure', failed.Status.Err ?? '');
  const neverRetries = Spec.TaskTemplate.RestartPolicy?.Condition === 'none';
  if (done < wanted && failed && neverRetries && tasks.every(({ Status }) => ENDED.includes(Status.State)))
    throw new BerthError(`job failed: ${failed.Status.Err}`);
  if (done >= wanted) board.conclude('job complete');
  return done >= wanted;
}
