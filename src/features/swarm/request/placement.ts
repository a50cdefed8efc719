import { BerthError } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import type { ServiceMode } from '../../../engine/types/service-spec.ts';
import { flag } from '../../../flags/flag.ts';
import { collection, words } from './collection.ts';
import { parsePreference } from './parse.ts';
import { task } from './parts.ts';
import { only, type ServiceSetting, scalar, setting, together } from './setting.ts';

const placement = task.part('Placement', {});

const modeFlags = {
  mode: flag.string(
    '--mode',
    'How tasks are scheduled: replicated, global (one on each node), replicated-job or global-job',
    { complete: ['replicated', 'global', 'replicated-job', 'global-job'], defaultText: '"replicated"' },
  ),
  replicas: flag.uint64('--replicas', 'Number of tasks to run', { defaultText: '1' }),
  concurrent: flag.uint64('--max-concurrent', 'Maximum number of tasks of a replicated job that run at a time', {
    since: '1.41',
    defaultText: 'the number of replicas',
  }),
  perNode: flag.uint64('--replicas-max-per-node', 'Maximum number of tasks to run on one node, or 0 for no limit', {
    since: '1.40',
    defaultText: '0',
  }),
};

function modeNamed(name: string, replicas: Int64 | undefined, concurrent: Int64 | undefined): ServiceMode {
  if (name === 'replicated') return { Replicated: { Replicas: replicas } };
  if (name === 'replicated-job')
    return { ReplicatedJob: { TotalCompletions: replicas, MaxConcurrent: concurrent ?? replicas } };
  if (name === 'global') return { Global: {} };
  if (name === 'global-job') return { GlobalJob: {} };
  throw new BerthError(`Unknown mode: ${name}, only replicated and global supported`);
}

const initialMode = together(modeFlags, ({ mode = 'replicated', replicas, concurrent, perNode }, spec) => {
  spec.Mode = modeNamed(mode, replicas, concurrent);
  const isGlobal = spec.Mode.Global || spec.Mode.GlobalJob;
  if (isGlobal && replicas !== undefined)
    throw new BerthError('replicas can only be used with replicated or replicated-job mode');
  if (isGlobal && perNode)
    throw new BerthError('replicas-max-per-node can only be used with replicated or replicated-job mode');
  if (concurrent !== undefined && !spec.Mode.ReplicatedJob)
    throw new BerthError('max-concurrent can only be used with replicated-job mode');
  placement.of(spec).MaxReplicas = perNode;
});

/** Sets the number of a service's tasks. Returns false for a global mode, in which the nodes determine that number. */
export function setReplicas(count: Int64, { Replicated, ReplicatedJob }: ServiceMode): boolean {
  if (Replicated) Replicated.Replicas = count;
  if (ReplicatedJob) ReplicatedJob.TotalCompletions = count;
  return Boolean(Replicated ?? ReplicatedJob);
}

const changedCounts = [
  setting(modeFlags.replicas, (count, { Mode }) => {
    if (!setReplicas(count, Mode)) throw new BerthError('replicas can only be used with replicated mode');
  }),
  setting(modeFlags.concurrent, (count, { Mode }, { warn }) => {
    if (Mode.ReplicatedJob) Mode.ReplicatedJob.MaxConcurrent = count;
    else warn('--max-concurrent has no effect, since the service is not a replicated job');
  }),
  scalar(placement.field('MaxReplicas'), modeFlags.perNode),
];

export const placementSettings: ServiceSetting[] = [
  only('create', initialMode),
  ...changedCounts.map((declared) => only('update', declared)),
  ...words(placement.field('Constraints'), {
    names: '--constraint',
    addHelp: 'Run tasks only on nodes that match a constraint, such as node.role==worker',
    removeHelp: 'Remove a placement constraint, written as it was added',
  }),
  ...collection(placement.field('Preferences'), {
    names: '--placement-pref',
    addHelp: 'Spread tasks evenly over the values of a node label: spread=node.labels.KEY',
    removeHelp: 'Remove a placement preference: spread=node.labels.KEY',
    traits: { since: '1.28', valueName: 'pref' },
    parse: parsePreference,
    parseRemoval: parsePreference,
    change: (current = [], { added, removed }) => [
      ...current.filter(
        ({ Spread }) => !removed.some((other) => other.Spread?.SpreadDescriptor === Spread?.SpreadDescriptor),
      ),
      ...added,
    ],
  }),
];
