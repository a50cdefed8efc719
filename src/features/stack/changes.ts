import type { ServiceSpec } from '../../engine/types/service-spec.ts';
import { type EngineTraits, storedSpec } from './stored-spec.ts';

/** Compares what a file asks for with what the engine has. */

/** For these fields, the engine distinguishes zero or false from an unset value. */
const ZERO_COUNTS = /\.(Init|StopGracePeriod|RestartPolicy\.(Delay|Window))$/;
/** Mappings whose keys the user chooses. An empty value is still an entry, and an empty mapping is the same as none. */
const USER_KEYED = /(^|\.)(Labels|Options|DriverOpts|Sysctls)$/;
/**
 * A change is reported by the name of the field directly below one of these prefixes, or else by its top-level field.
 */
const FIELD =
  /^(?:TaskTemplate\.(?:ContainerSpec\.|Placement\.(?=Platforms))?|EndpointSpec\.(?=Ports)|Mode\.\w+\.)?(\w+)/;

/**
 * Lists that docker sorts, so their order has no meaning. The order has varied between versions, and even between runs.
 */
const UNORDERED_LISTS: ((spec: ServiceSpec) => unknown[] | undefined)[] = [
  ({ EndpointSpec }) => EndpointSpec?.Ports,
  ({ TaskTemplate, Networks }) => TaskTemplate.Networks ?? Networks,
  ...(['Secrets', 'Configs', 'Env', 'Ulimits', 'CapabilityAdd', 'CapabilityDrop'] as const).map(
    (key) => (spec: ServiceSpec) => spec.TaskTemplate.ContainerSpec?.[key],
  ),
];

/** The names of the fields that differ, in alphabetical order. */
export function changedFields(before: object, after: object): string[] {
  const [old, wanted] = [new Set(settings(before, '')), new Set(settings(after, ''))];
  const differing = [...old, ...wanted].filter((setting) => old.has(setting) !== wanted.has(setting));
  return [...new Set(differing.map((setting) => FIELD.exec(setting)?.[1] ?? ''))].sort();
}

/** Returns a line for each value that differs from unset. As in the engine, an empty object also counts as set. */
function settings(value: unknown, path: string, isEntry = false): string[] {
  if (value === undefined || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item, at) => settings(item, `${path}[${at}]`, true));
  if (typeof value !== 'object') return value || isEntry || ZERO_COUNTS.test(path) ? [`${path}=${value}`] : [];
  const isUserKeyed = USER_KEYED.test(path);
  const below = Object.entries(value).flatMap(([key, child]) =>
    settings(child, path ? `${path}.${key}` : key, isUserKeyed),
  );
  return isUserKeyed ? below : [path, ...below];
}

/**
 * The engine restarts tasks even if only the order of a list differs, so this restores the order that was deployed. If
 * the tasks restart anyway, the lists keep docker's order, so that a later deploy with docker causes no restart.
 */
export function withDeployedOrder(spec: ServiceSpec, deployed: ServiceSpec, traits: EngineTraits): ServiceSpec {
  const [wanted, before] = [storedSpec(spec, traits), storedSpec(deployed, traits)];
  const identify = (item: unknown): string => JSON.stringify(settings(item, '').sort());
  const reordered = structuredClone(spec);
  for (const listOf of UNORDERED_LISTS) {
    const positions = new Map(listOf(before)?.map((item, at) => [identify(item), at]));
    const list = listOf(reordered) ?? [];
    const ranks = new Map(list.map((item, at) => [item, positions.get(identify(listOf(wanted)?.[at]))]));
    list.sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
  }
  // A new placement restarts only the tasks that no longer satisfy it.
  const ofTasks = ({ TaskTemplate, EndpointSpec }: ServiceSpec): object => ({
    TaskTemplate: { ...TaskTemplate, Placement: undefined },
    EndpointSpec,
  });
  return changedFields(ofTasks(before), ofTasks(storedSpec(reordered, traits))).length > 0 ? spec : reordered;
}
