import { BerthError } from '../../../base/errors.ts';
import { toInt64 } from '../../../base/json.ts';
import type { ServiceSpec } from '../../../engine/types/swarm.ts';
import { type FlagSet, type FlagValues, flag } from '../../../flags/flag.ts';
import { variableFlags } from '../../containers/request/metadata.ts';
import type { Attachment } from '../../containers/request/parse/network.ts';
import { lastOfEachName, readPairsFile } from '../../containers/request/parse/variables.ts';
import { applyCapabilities, capabilityFlags } from './capabilities.ts';
import { serviceCollections } from './collections.ts';
import { locate } from './locate.ts';
import type { DataGrant } from './parse.ts';
import { argumentsSetting, serviceScalars } from './scalars.ts';
import { applyGiven, CONTAINER, type ServiceInputs, type ServiceSettings } from './setting.ts';

const MODES = {
  replicated: 'Replicated',
  global: 'Global',
  'replicated-job': 'ReplicatedJob',
  'global-job': 'GlobalJob',
} as const;

const createSettings: ServiceSettings = Object.assign(
  {},
  serviceScalars,
  ...serviceCollections.map(({ create }) => create),
);
const updateSettings: ServiceSettings = Object.assign(
  { args: argumentsSetting },
  serviceScalars,
  ...serviceCollections.map(({ update }) => update),
);

export const serviceCreateFlags = {
  ...createSettings,
  ...capabilityFlags,
  name: flag.string('--name', 'Name of the service'),
  mode: flag.string('--mode', `How its tasks are laid out: ${Object.keys(MODES).join(', ')}`, {
    default: 'replicated',
    complete: Object.keys(MODES),
  }),
  envFiles: variableFlags.envFiles,
};

export const serviceUpdateFlags = {
  ...updateSettings,
  ...capabilityFlags,
  image: flag.string('--image', 'Image for its tasks', { complete: 'images' }),
  force: flag.boolean('--force', 'Replace the tasks even if nothing changes', { since: '1.25' }),
};

type Values = FlagValues<FlagSet>;

/** The networks, secrets and configs that the flags name, whose IDs the inputs must know. */
export function namesIn(values: Values): Record<'network' | 'secret' | 'config', string[]> {
  const given = <T>(key: string): T[] => [values[key], values[`${key}-add`]].flatMap((list) => (list ?? []) as T[]);
  const credentials = (values.credentialSpec as { Config?: string } | undefined)?.Config;
  return {
    network: [...given<Attachment>('network').map(({ target }) => target), ...given<string>('network-rm')],
    secret: given<DataGrant>('secret').map(({ source }) => source),
    config: [...given<DataGrant>('config').map(({ source }) => source), ...(credentials ? [credentials] : [])],
  };
}

function applyFlags(
  settings: ServiceSettings,
  values: Values & FlagValues<typeof capabilityFlags>,
  spec: ServiceSpec,
  inputs: ServiceInputs,
): void {
  const setsHealth = Object.keys(values).some((key) => key.startsWith('health') && values[key] !== undefined);
  if (values.noHealthcheck && setsHealth) throw new BerthError('--no-healthcheck conflicts with --health-* options');
  applyGiven(settings, values, spec, inputs);
  if (spec.TaskTemplate.ContainerSpec) applyCapabilities(values, spec.TaskTemplate.ContainerSpec);
}

export function newServiceSpec(
  values: FlagValues<typeof serviceCreateFlags>,
  [Image = '', ...Args]: readonly string[],
  inputs: ServiceInputs,
): ServiceSpec {
  if (!Object.hasOwn(MODES, values.mode))
    throw new BerthError(`Unknown mode: ${values.mode}, choose from ${Object.keys(MODES).join(', ')}`);
  const Env = lastOfEachName(values.envFiles.flatMap((path) => readPairsFile(path, inputs.env)));
  const spec: ServiceSpec = {
    Name: values.name,
    Labels: {},
    TaskTemplate: {
      ContainerSpec: { Image, Args, Env, Init: false, DNSConfig: {} },
      Resources: { Limits: {}, Reservations: {} },
      Placement: {},
    },
    Mode: { [MODES[values.mode as keyof typeof MODES]]: {} },
    EndpointSpec: { Mode: 'vip' },
  };
  applyFlags(createSettings, values, spec, inputs);
  const { ReplicatedJob, GlobalJob } = spec.Mode;
  if ((ReplicatedJob || GlobalJob) && (spec.UpdateConfig || spec.RollbackConfig))
    throw new BerthError('update and rollback configuration is not supported for jobs');
  if (ReplicatedJob) ReplicatedJob.MaxConcurrent ??= ReplicatedJob.TotalCompletions;
  return spec;
}

export function changeServiceSpec(
  values: FlagValues<typeof serviceUpdateFlags>,
  spec: ServiceSpec,
  inputs: ServiceInputs,
): void {
  applyFlags(updateSettings, values, spec, inputs);
  if (values.image) locate(spec, `${CONTAINER}.Image`).set(values.image);
  if (values.force) spec.TaskTemplate.ForceUpdate = toInt64(BigInt(spec.TaskTemplate.ForceUpdate ?? 0) + 1n);
}
