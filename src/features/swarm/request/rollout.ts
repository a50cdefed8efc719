import { toInt64 } from '../../../base/json.ts';
import type { UpdateConfig } from '../../../engine/types/service-spec.ts';
import { flag } from '../../../flags/flag.ts';
import { parseRatio } from './parse.ts';
import { type SpecPart, service } from './parts.ts';
import { only, type ServiceSetting, scalar, setting } from './setting.ts';

/** Swarm applies these defaults only when the whole object is absent. */
const DEFAULTS: UpdateConfig = {
  Parallelism: 1,
  FailureAction: 'pause',
  Monitor: 5e9,
  MaxFailureRatio: 0,
  Order: 'stop-first',
};

const ratio = flag.of('float', parseRatio);

function rollout(verb: 'update' | 'rollback', config: SpecPart<UpdateConfig>, since?: string): ServiceSetting[] {
  const one = verb === 'update' ? 'an update' : 'a rollback';
  const actions = ['pause', 'continue', ...(verb === 'update' ? ['rollback'] : [])];
  return [
    scalar(
      config.field('Parallelism'),
      flag.uint64(`--${verb}-parallelism`, `Number of tasks that ${one} replaces at a time, or 0 for all`, {
        since,
        defaultText: '1',
      }),
    ),
    scalar(
      config.field('Delay'),
      flag.duration(`--${verb}-delay`, `Time to wait between batches of tasks in ${one}`, { since, defaultText: '0s' }),
    ),
    scalar(
      config.field('Monitor'),
      flag.duration(`--${verb}-monitor`, `How long ${one} watches each new task for failure`, {
        since,
        defaultText: '5s',
      }),
    ),
    scalar(
      config.field('FailureAction'),
      flag.string(`--${verb}-failure-action`, `What to do when ${one} fails: ${actions.join(', ')}`, {
        since,
        complete: actions,
        defaultText: '"pause"',
      }),
    ),
    scalar(
      config.field('MaxFailureRatio'),
      ratio(`--${verb}-max-failure-ratio`, `Share of tasks, from 0 to 1, that may fail before ${one} fails`, {
        since,
        defaultText: '0',
      }),
    ),
    scalar(
      config.field('Order'),
      flag.string(
        `--${verb}-order`,
        `Whether ${one} first stops the old task (stop-first) or starts the new one (start-first)`,
        { since: '1.29', complete: ['start-first', 'stop-first'], defaultText: '"stop-first"' },
      ),
    ),
  ];
}

const force = setting(
  flag.optionalBoolean('--force', 'Replace the tasks even if no setting changes', { since: '1.25' }),
  (isForced, { TaskTemplate }) => {
    if (isForced) TaskTemplate.ForceUpdate = toInt64(BigInt(TaskTemplate.ForceUpdate ?? 0) + 1n);
  },
);

export const rolloutSettings: ServiceSetting[] = [
  ...rollout('update', service.part('UpdateConfig', DEFAULTS)),
  ...rollout('rollback', service.part('RollbackConfig', DEFAULTS), '1.28'),
  only('update', force),
];
