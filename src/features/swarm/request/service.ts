import { BerthError } from '../../../base/errors.ts';
import type { ServiceSpec } from '../../../engine/types/service-spec.ts';
import { type FlagSet, type FlagValues, underTopic } from '../../../flags/flag.ts';
import { healthSettings } from './health.ts';
import { metadataSettings } from './metadata.ts';
import { networkSettings } from './network.ts';
import { placementSettings } from './placement.ts';
import { imageFlag, processSettings } from './process.ts';
import { resourceSettings } from './resources.ts';
import { rolloutSettings } from './rollout.ts';
import { securitySettings } from './security.ts';
import type { ObjectReference, ServiceInputs, ServiceSetting, ServiceVerb } from './setting.ts';
import { storageSettings } from './storage.ts';

const TOPICS = {
  'Command and restarts': processSettings,
  'Name, environment, labels and logging': metadataSettings,
  'Health checks': healthSettings,
  'Replicas and placement': placementSettings,
  'Networks and ports': networkSettings,
  'Mounts, secrets and configs': storageSettings,
  'Resource limits': resourceSettings,
  Security: securitySettings,
  'Updates and rollbacks': rolloutSettings,
};

type Values = FlagValues<FlagSet>;

function settingsOf(verb: ServiceVerb, settings = Object.values(TOPICS).flat()): ServiceSetting[] {
  return settings.filter(({ only = verb }) => only === verb);
}

/** The flags are keyed by long name. `update` shows no defaults, because there an absent flag changes nothing. */
export function serviceFlags(verb: ServiceVerb): FlagSet {
  const flagsUnder = ([topic, settings]: [string, ServiceSetting[]]): FlagSet => {
    const declared = settingsOf(verb, settings).flatMap(({ flags }) => flags);
    const shown = verb === 'create' ? declared : declared.map((one) => ({ ...one, defaultText: undefined }));
    return underTopic(topic, Object.fromEntries(shown.map((one) => [one.long, one])));
  };
  return Object.fromEntries(Object.entries(TOPICS).map(flagsUnder).flatMap(Object.entries));
}

/** Returns the networks, secrets and configs that the flags name. Their IDs must be looked up beforehand. */
export function referencesIn(verb: ServiceVerb, values: Values): ObjectReference[] {
  return settingsOf(verb).flatMap(({ references }) => references(values));
}

/** Whether an update names an image, which is then looked up again even if the name is the same. */
export function namesImage(values: Values): boolean {
  return values[imageFlag.long] !== undefined;
}

export function newServiceSpec(values: Values, Image: string, Args: string[], inputs: ServiceInputs): ServiceSpec {
  const spec: ServiceSpec = {
    Labels: {},
    TaskTemplate: {
      ContainerSpec: { Image, Args, Init: false, DNSConfig: {} },
      Resources: { Limits: {}, Reservations: {} },
      Placement: {},
    },
    Mode: { Replicated: {} },
    EndpointSpec: { Mode: 'vip' },
  };
  for (const { apply } of settingsOf('create')) apply(values, spec, inputs);
  if ((spec.Mode.ReplicatedJob || spec.Mode.GlobalJob) && (spec.UpdateConfig || spec.RollbackConfig))
    throw new BerthError('update and rollback configuration is not supported for jobs');
  return spec;
}

export function changeServiceSpec(values: Values, spec: ServiceSpec, inputs: ServiceInputs): void {
  for (const { apply } of settingsOf('update')) apply(values, spec, inputs);
}
