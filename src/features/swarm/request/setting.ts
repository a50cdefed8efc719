import type { Environment } from '../../../base/environment.ts';
import type { Labels } from '../../../engine/types/container.ts';
import type { ServiceSpec } from '../../../engine/types/swarm.ts';
import { type Flag, type FlagSet, type FlagTraits, type FlagValues, flag } from '../../../flags/flag.ts';
import { mapToPairs, pairsToMap } from '../../../values/pairs.ts';
import { locate } from './locate.ts';

/** What, besides its flags, decides a service's specification. Names have been looked up beforehand. */
export interface ServiceInputs {
  env: Environment;
  idOf(kind: 'network' | 'secret' | 'config', name: string): string;
}

/** A flag of `service create` or `service update`. It is applied only when given, so that all else stays as it is. */
export interface ServiceSetting<T> extends Flag<T> {
  apply(value: NonNullable<T>, spec: ServiceSpec, inputs: ServiceInputs): void;
}

export type ServiceSettings = Record<string, ServiceSetting<unknown>>;

export function serviceSetting<T>(declared: Flag<T>, apply: ServiceSetting<T>['apply']): ServiceSetting<T> {
  return { ...declared, apply };
}

export function applyGiven(
  settings: ServiceSettings,
  values: FlagValues<FlagSet>,
  spec: ServiceSpec,
  inputs: ServiceInputs,
): void {
  for (const [key, { apply, initial }] of Object.entries(settings)) {
    const value = values[key];
    if (value !== initial && value !== undefined && value !== null) apply(value, spec, inputs);
  }
}

export const TASK = 'TaskTemplate';
export const CONTAINER = 'TaskTemplate.ContainerSpec';

/** A flag that is one field. */
export function scalar<T>(path: string, declared: Flag<T>): ServiceSetting<T> {
  return serviceSetting(declared, (value, spec) => locate(spec, path).set(value));
}

/** A list in the specification. `create` has one flag for it; `update` has NAME-add and NAME-rm. */
export interface CollectionOptions<Given, Item, Removal> {
  /** The spelling for `create`: "-e, --env". */
  names: string;
  /** Completes "Add …". */
  help: string;
  /** What NAME-rm takes. */
  removeBy: string;
  traits?: FlagTraits;
  path: string;
  parse(text: string): Given;
  parseRemoval(text: string): Removal;
  /** The list with these added. */
  add(items: readonly Item[], given: readonly Given[], inputs: ServiceInputs): Item[];
  matches(item: Item, removal: Removal, inputs: ServiceInputs): boolean;
  /** The order that docker leaves it in after an update. */
  compare?(a: Item, b: Item): number;
  /** It is stored as a map, and its items are "key=value". */
  isMap?: boolean;
}

export interface ServiceCollection {
  create: ServiceSettings;
  update: ServiceSettings;
}

export function collection<Given, Item, Removal>(options: CollectionOptions<Given, Item, Removal>): ServiceCollection {
  const { names, help, removeBy, traits, path, parse, parseRemoval, add, matches, compare, isMap } = options;
  const long = names.replace(/.*--/, '');
  const change = (spec: ServiceSpec, edit: (items: readonly Item[]) => Item[]): void => {
    const place = locate<unknown>(spec, path);
    const items = edit((isMap ? mapToPairs(place.get() as Labels) : (place.get() ?? [])) as Item[]);
    place.set(isMap ? pairsToMap(items as string[]) : items);
  };
  const ordered = (items: Item[]): Item[] => (compare ? items.sort(compare) : items);
  const adding = (spelling: string, order: typeof ordered): ServiceSetting<readonly Given[]> =>
    serviceSetting(flag.listOf(spelling, `Add ${help}`, parse, traits), (given, spec, inputs) =>
      change(spec, (items) => order(add(items, given, inputs))),
    );
  const removing = serviceSetting(
    flag.listOf(`--${long}-rm`, `Remove ${removeBy}`, parseRemoval, traits),
    (removals, spec, inputs) =>
      change(spec, (items) =>
        ordered(items.filter((item) => !removals.some((removal) => matches(item, removal, inputs)))),
      ),
  );
  // Removal comes first, so that one command can replace an item.
  return {
    create: { [long]: adding(names, (items) => items) },
    update: { [`${long}-rm`]: removing, [`${long}-add`]: adding(`--${long}-add`, ordered) },
  };
}
