import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import type { ServiceSpec } from '../../engine/types/service-spec.ts';
import type { Plan, PlannedData } from './plan.ts';
import type { PlannedService } from './plan-service.ts';

/** What the engine stores for a field that it was not given, by the end of the field's path. */
const DEFAULTS = new Set([
  'TaskTemplate.Runtime=container',
  'ContainerSpec.Isolation=default',
  'RestartPolicy.Condition=any',
  'Replicated.Replicas=1',
  'ReplicatedJob.MaxConcurrent=1',
  'ReplicatedJob.TotalCompletions=1',
  'EndpointSpec.Mode=vip',
  'Ports.Protocol=tcp',
  'Ports.PublishMode=ingress',
  ...['UpdateConfig', 'RollbackConfig'].flatMap((key) => [`${key}.FailureAction=pause`, `${key}.Order=stop-first`]),
]);

/** For these, zero or false says something. */
const ZERO_COUNTS = /\.(Replicas|Init|StopGracePeriod|RestartPolicy\.Delay)$/;
/** Mappings whose keys the user chooses, and in which an empty value is still an entry. */
const USER_KEYED = /(^|\.)(Labels|Options|DriverOpts|Sysctls)$/;
/** A change is named by the field that lies right below one of these, or else by its topmost field. */
const FIELD = /^(?:TaskTemplate\.(?:ContainerSpec\.)?|EndpointSpec\.(?=Ports)|Mode\.\w+\.)?(\w+)/;
/** Other values are not printed: any of them may be a password. */
const SHOWN = new Map<string, (spec: ServiceSpec) => unknown>([
  ['Image', ({ TaskTemplate }) => TaskTemplate.ContainerSpec?.Image],
  ['Replicas', ({ Mode }) => Mode.Replicated?.Replicas ?? 1],
]);

/** The lines of --dry-run. */
export async function describePlan(engine: Engine, plan: Plan): Promise<string[]> {
  const links = plan.services.flatMap(({ existing }) => existing?.Spec.TaskTemplate.Networks ?? []);
  // No list has the swarm's own IDs for networks such as "host".
  const networkNames = new Map<string, string>();
  for (const id of new Set(links.map(({ Target }) => Target)))
    networkNames.set(id, (await unlessMissing(networks.inspect(engine, id)))?.Name ?? id);
  return [
    ...plan.pruned.map(({ Spec }) => `Would remove service ${Spec.Name}`).sort(),
    ...plan.newNetworks.map(({ Name }) => `Would create network ${Name}`),
    ...plan.data.map(describeData),
    ...plan.services.map((service) => describeService(service, networkNames)),
  ];
}

function describeData({ kind, spec, existing }: PlannedData): string {
  if (!existing) return `Would create ${kind} ${spec.Name}`;
  const hasNewLabels = changedFields({ Labels: existing.Spec.Labels }, { Labels: spec.Labels }).length > 0;
  const caveat = kind === 'secret' && spec.Data ? ' (its value cannot be compared)' : '';
  return `${hasNewLabels ? `Would update ${kind} ${spec.Name}: Labels` : `Would keep ${kind} ${spec.Name}`}${caveat}`;
}

function describeService({ spec, existing }: PlannedService, networkNames: ReadonlyMap<string, string>): string {
  if (!existing) return `Would create service ${spec.Name}`;
  const comparable = (whole: ServiceSpec): ServiceSpec => {
    const { TaskTemplate: task } = whole;
    // The engine has IDs where the file has names. Platforms follow from the image.
    const Networks = task.Networks?.map((link) => ({ ...link, Target: networkNames.get(link.Target) ?? link.Target }));
    return { ...whole, TaskTemplate: { ...task, Networks, Placement: { ...task.Placement, Platforms: undefined } } };
  };
  const changes = changedFields(comparable(existing.Spec), comparable(spec)).map((field) => {
    const show = SHOWN.get(field);
    return show ? `${field} (${show(existing.Spec)} -> ${show(spec)})` : field;
  });
  return changes.length > 0
    ? `Would update service ${spec.Name}: ${changes.join(', ')}`
    : `Would keep service ${spec.Name}`;
}

function changedFields(before: object, after: object): string[] {
  const [old, wanted] = [new Set(settings(before, '')), new Set(settings(after, ''))];
  const differing = [...old, ...wanted].filter((setting) => old.has(setting) !== wanted.has(setting));
  return [...new Set(differing.map((setting) => FIELD.exec(setting)?.[1] ?? ''))].sort();
}

/** "path=value" for each value that differs from saying nothing. */
function settings(value: unknown, path: string, isEntry = false): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item, at) => settings(item, `${path}[${at}]`, true));
  if (typeof value === 'object') {
    const below = (key: string): string => (path ? `${path}.${key}` : key);
    return Object.entries(value).flatMap(([key, child]) => settings(child, below(key), USER_KEYED.test(path)));
  }
  const end = path
    .replace(/\[\d+\]/g, '')
    .split('.')
    .slice(-2)
    .join('.');
  const isDefault = DEFAULTS.has(`${end}=${value}`) || !(value || ZERO_COUNTS.test(path));
  return isDefault && !isEntry ? [] : [`${path}=${value}`];
}
