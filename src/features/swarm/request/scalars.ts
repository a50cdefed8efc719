import { BerthError } from '../../../base/errors.ts';
import type { Int64 } from '../../../base/json.ts';
import { splitWords } from '../../../base/shell.ts';
import type { Healthcheck } from '../../../engine/types/container.ts';
import type { DataReference, ServiceSpec, UpdateConfig } from '../../../engine/types/swarm.ts';
import { type Flag, flag } from '../../../flags/flag.ts';
import { pairsToMap } from '../../../values/pairs.ts';
import { healthSettings } from '../../containers/request/health.ts';
import { metadataSettings } from '../../containers/request/metadata.ts';
import { parseCpus } from '../../containers/request/parse/limits.ts';
import { processSettings } from '../../containers/request/process.ts';
import { resourceSettings } from '../../containers/request/resources.ts';
import { locate } from './locate.ts';
import { parseCredentialSpec, parseRatio } from './parse.ts';
import { CONTAINER, type ServiceSetting, type ServiceSettings, scalar, serviceSetting, TASK } from './setting.ts';

const command = flag.of('command', splitWords);
const cpus = flag.of('decimal', parseCpus);
const ratio = flag.of('float', parseRatio);

const ROLLOUT_DEFAULTS: UpdateConfig = {
  Parallelism: 1,
  FailureAction: 'pause',
  Monitor: 5e9,
  MaxFailureRatio: 0,
  Order: 'stop-first',
};
const RESTART_DEFAULTS = { Condition: 'any', Delay: 5e9, MaxAttempts: 0 };

/** A field of a part that, when it is first needed, starts out with Swarm's defaults. */
function withDefaults<T>(part: string, defaults: object, key: string, declared: Flag<T>): ServiceSetting<T> {
  return serviceSetting(declared, (value, spec) => {
    const place = locate<object>(spec, part);
    place.set({ ...(place.get() ?? defaults), [key]: value });
  });
}

function rollout(verb: 'update' | 'rollback', since: string | undefined): ServiceSettings {
  const part = verb === 'update' ? 'UpdateConfig' : 'RollbackConfig';
  const actions = ['pause', 'continue', ...(verb === 'update' ? ['rollback'] : [])];
  const fields = {
    Parallelism: flag.uint64(`--${verb}-parallelism`, `How many tasks to ${verb} at a time, or 0 for all`, { since }),
    Delay: flag.duration(`--${verb}-delay`, `Pause between the steps of ${verb}s`, { since }),
    Monitor: flag.duration(`--${verb}-monitor`, `How long a task is watched for failure in ${verb}s`, { since }),
    FailureAction: flag.string(`--${verb}-failure-action`, `What to do when ${verb}s fail: ${actions.join(', ')}`, {
      since,
      complete: actions,
    }),
    MaxFailureRatio: ratio(`--${verb}-max-failure-ratio`, `Share of tasks that may fail in ${verb}s`, { since }),
    Order: flag.string(`--${verb}-order`, `Order in ${verb}s: stop-first or start-first`, {
      since: '1.29',
      complete: ['start-first', 'stop-first'],
    }),
  };
  return Object.fromEntries(
    Object.entries(fields).map(([key, declared]) => [
      `${verb}${key}`,
      withDefaults<unknown>(part, ROLLOUT_DEFAULTS, key, declared),
    ]),
  );
}

function restart<T>(key: string, declared: Flag<T>): ServiceSetting<T> {
  return withDefaults(`${TASK}.RestartPolicy`, RESTART_DEFAULTS, key, declared);
}

function health<T>(
  key: keyof Healthcheck,
  declared: Flag<T>,
  toField = (value: NonNullable<T>): unknown => value,
): ServiceSetting<T> {
  return serviceSetting(declared, (value, spec) => {
    if (typeof value !== 'string' && Number(value) < 0) throw new BerthError(`--${declared.long} cannot be negative`);
    const place = locate<Healthcheck>(spec, `${CONTAINER}.Healthcheck`);
    const current = place.get();
    // Setting any part of a check that was turned off turns it on again.
    place.set({ ...(current?.Test?.[0] === 'NONE' ? {} : current), [key]: toField(value) });
  });
}

function onlyIn(
  modes: string,
  declared: Flag<Int64 | undefined>,
  apply: (value: Int64, spec: ServiceSpec) => unknown,
): ServiceSetting<Int64 | undefined> {
  return serviceSetting(declared, (value, spec) => {
    if (!apply(value, spec)) throw new BerthError(`${declared.long} can only be used with ${modes} mode`);
  });
}

/** Sets how many tasks a service has. False for a mode in which nodes decide that. */
export function setReplicas(count: Int64, { Mode }: ServiceSpec): boolean {
  if (Mode.Replicated) Mode.Replicated.Replicas = count;
  if (Mode.ReplicatedJob) Mode.ReplicatedJob.TotalCompletions = count;
  return Boolean(Mode.Replicated ?? Mode.ReplicatedJob);
}

/** The flags that `create` and `update` share, and that set one value. */
export const serviceScalars: ServiceSettings = {
  entrypoint: scalar(
    `${CONTAINER}.Command`,
    command('--entrypoint', "Command line in place of the image's ENTRYPOINT"),
  ),
  workdir: scalar(`${CONTAINER}.Dir`, processSettings.workdir),
  user: scalar(`${CONTAINER}.User`, processSettings.user),
  hostname: scalar(
    `${CONTAINER}.Hostname`,
    flag.string('--hostname', 'Host name inside its containers', { since: '1.25' }),
  ),
  init: scalar(`${CONTAINER}.Init`, { ...processSettings.init, since: '1.37' }),
  tty: scalar(
    `${CONTAINER}.TTY`,
    flag.optionalBoolean('-t, --tty', 'Give its containers a terminal', { since: '1.25' }),
  ),
  readOnly: scalar(
    `${CONTAINER}.ReadOnly`,
    flag.optionalBoolean('--read-only', 'Make their root file system read-only', { since: '1.28' }),
  ),
  isolation: scalar(`${CONTAINER}.Isolation`, { ...processSettings.isolation, since: '1.35' }),
  stopSignal: scalar(`${CONTAINER}.StopSignal`, { ...processSettings.stopSignal, since: '1.28' }),
  stopGracePeriod: scalar(
    `${CONTAINER}.StopGracePeriod`,
    flag.duration('--stop-grace-period', 'Time that a task gets to stop before it is killed'),
  ),
  oomScoreAdjustment: scalar(`${CONTAINER}.OomScoreAdj`, { ...resourceSettings.oomScoreAdjustment, since: '1.46' }),
  credentialSpec: serviceSetting(
    flag.of('credential-spec', parseCredentialSpec)(
      '--credential-spec',
      'Managed service account (Windows): file://, registry:// or config://',
      { since: '1.29' },
    ),
    (given, spec, { idOf }) => {
      const configs = locate<DataReference[]>(spec, `${CONTAINER}.Configs`);
      const id = given.Config && idOf('config', given.Config);
      configs.set([
        ...(configs.get() ?? []).filter(({ Runtime }) => !Runtime),
        ...(id ? [{ Runtime: {}, ConfigID: id, ConfigName: given.Config }] : []),
      ]);
      locate(spec, `${CONTAINER}.Privileges.CredentialSpec`).set(
        Object.keys(given).length > 0 ? { ...given, Config: id } : null,
      );
    },
  ),

  limitCpu: scalar(`${TASK}.Resources.Limits.NanoCPUs`, cpus('--limit-cpu', 'How many CPUs a task may use')),
  limitMemory: scalar(
    `${TASK}.Resources.Limits.MemoryBytes`,
    flag.bytes('--limit-memory', 'Most memory that a task may use'),
  ),
  limitPids: scalar(
    `${TASK}.Resources.Limits.Pids`,
    flag.int64('--limit-pids', 'Most processes that a task may have, or 0 for any number', { since: '1.41' }),
  ),
  reserveCpu: scalar(
    `${TASK}.Resources.Reservations.NanoCPUs`,
    cpus('--reserve-cpu', 'CPUs that a node must have free for a task'),
  ),
  reserveMemory: scalar(
    `${TASK}.Resources.Reservations.MemoryBytes`,
    flag.bytes('--reserve-memory', 'Memory that a node must have free for a task'),
  ),

  replicas: onlyIn('replicated or replicated-job', flag.uint64('--replicas', 'How many tasks to run'), setReplicas),
  maxConcurrent: onlyIn(
    'replicated-job',
    flag.uint64('--max-concurrent', "How many of a job's tasks run at a time (default all)", { since: '1.41' }),
    (MaxConcurrent, { Mode }) => Mode.ReplicatedJob && Object.assign(Mode.ReplicatedJob, { MaxConcurrent }),
  ),
  maxPerNode: onlyIn(
    'replicated or replicated-job',
    flag.uint64('--replicas-max-per-node', 'Most tasks on one node, or 0 for any number', { since: '1.40' }),
    (count, spec) => {
      locate(spec, `${TASK}.Placement.MaxReplicas`).set(count);
      return count === 0 || spec.Mode.Replicated || spec.Mode.ReplicatedJob;
    },
  ),
  endpointMode: scalar(
    'EndpointSpec.Mode',
    flag.choice('--endpoint-mode', 'How its name resolves: vip, or dnsrr', ['dnsrr', 'vip']),
  ),

  restartCondition: restart(
    'Condition',
    flag.string('--restart-condition', 'When to replace a task that ends: any, on-failure, none', {
      complete: ['any', 'none', 'on-failure'],
    }),
  ),
  restartDelay: restart('Delay', flag.duration('--restart-delay', 'Pause before replacing it')),
  restartAttempts: restart('MaxAttempts', flag.uint64('--restart-max-attempts', 'How often to try before giving up')),
  restartWindow: restart('Window', flag.duration('--restart-window', 'Time within which those tries are counted')),
  ...rollout('update', undefined),
  ...rollout('rollback', '1.28'),

  healthCommand: health('Test', healthSettings.healthCommand, (text) => (text ? ['CMD-SHELL', text] : undefined)),
  healthInterval: health('Interval', healthSettings.healthInterval),
  healthTimeout: health('Timeout', healthSettings.healthTimeout),
  healthStartPeriod: health('StartPeriod', healthSettings.healthStartPeriod),
  healthStartInterval: health('StartInterval', healthSettings.healthStartInterval),
  healthRetries: health('Retries', healthSettings.healthRetries),
  noHealthcheck: serviceSetting(healthSettings.noHealthcheck, (_, spec) =>
    locate(spec, `${CONTAINER}.Healthcheck`).set({ Test: ['NONE'] }),
  ),

  logDriver: serviceSetting(metadataSettings.logDriver, (Name, { TaskTemplate }) => {
    TaskTemplate.LogDriver = Name ? { Name } : undefined;
  }),
  logOptions: serviceSetting(metadataSettings.logOptions, (pairs, { TaskTemplate }) => {
    TaskTemplate.LogDriver = {
      ...TaskTemplate.LogDriver,
      Options: { ...TaskTemplate.LogDriver?.Options, ...pairsToMap(pairs) },
    };
  }),
};

export const argumentsSetting = scalar(`${CONTAINER}.Args`, command('--args', "Arguments in place of the image's CMD"));
