import { compareText, cut } from '../../../base/text.ts';
import type { Labels } from '../../../engine/types/container.ts';
import { type FlagTraits, flag } from '../../../flags/flag.ts';
import { pairsToMap } from '../../../values/pairs.ts';
import type { SpecField } from './parts.ts';
import { type ObjectReference, only, type ServiceInputs, type ServiceSetting, together } from './setting.ts';

export const asIs = (text: string): string => text;
export const keyOf = (pair: string): string => cut(pair, '=')[0];

/** The flags of a list or a map: `create` has NAME, and `update` has NAME-add and NAME-rm. */
interface CollectionFlags {
  /** The spelling for `create`: "-e, --env". */
  names: string;
  addHelp: string;
  removeHelp: string;
  traits?: FlagTraits;
}

interface CollectionRules<Value, Given, Removal> extends CollectionFlags {
  parse(text: string): Given;
  parseRemoval(text: string): Removal;
  /** Builds the value for a new service, if that differs from adding the items to an empty value. */
  create?(given: readonly Given[], inputs: ServiceInputs): Value;
  /** Removals are applied first, so that one command can replace an item. */
  change(
    current: Value | undefined,
    changes: { removed: readonly Removal[]; added: readonly Given[] },
    inputs: ServiceInputs,
  ): Value;
  references?(added: readonly Given[], removed: readonly Removal[]): ObjectReference[];
}

export function collection<Value, Given, Removal>(
  { read, write }: SpecField<Value | undefined>,
  options: CollectionRules<NoInfer<Value>, Given, Removal>,
): ServiceSetting[] {
  const { names, addHelp, removeHelp, traits, parse, parseRemoval, change, references = () => [] } = options;
  const { create = (added, inputs) => change(undefined, { added, removed: [] }, inputs) } = options;
  const given = flag.listOf(names, addHelp, parse, traits);
  const changeFlags = {
    added: flag.listOf(`--${given.long}-add`, addHelp, parse, traits),
    removed: flag.listOf(`--${given.long}-rm`, removeHelp, parseRemoval, traits),
  };
  const creating = together(
    { given },
    ({ given }, spec, inputs) => write(spec, create(given, inputs)),
    ({ given }) => references(given, []),
  );
  const updating = together(
    changeFlags,
    (changes, spec, inputs) => write(spec, change(read(spec), changes, inputs)),
    ({ added, removed }) => references(added, removed),
  );
  return [only('create', creating), only('update', updating)];
}

/** Adds items to a list. Each added item replaces any item that has the same key. */
export function merged<Item>(items: readonly Item[], added: readonly Item[], key: (item: Item) => unknown): Item[] {
  return [...new Map([...items, ...added].map((item) => [key(item), item])).values()];
}

type TextCollection = CollectionFlags & { parse?(text: string): string };

/** A list of strings without duplicates. As in docker, an update that changes it also sorts it. */
export function words(field: SpecField<string[] | undefined>, options: TextCollection): ServiceSetting[] {
  return collection(field, {
    parse: asIs,
    parseRemoval: asIs,
    create: (given) => merged([], given, asIs),
    change: (items = [], { added, removed }) =>
      merged(
        items.filter((item) => !removed.includes(item)),
        added,
        asIs,
      ).sort(compareText),
    ...options,
  });
}

/** A map, whose items are given as "key=value" and removed by key. */
export function pairs(
  field: { read: SpecField<Labels | null | undefined>['read']; write: SpecField<Labels | undefined>['write'] },
  options: TextCollection & { parseRemoval?(text: string): string },
): ServiceSetting[] {
  return collection<Labels, string, string>(
    { read: (spec) => field.read(spec) ?? undefined, write: field.write },
    {
      parse: asIs,
      parseRemoval: asIs,
      change: (map = {}, { added, removed }) => ({
        ...Object.fromEntries(Object.entries(map).filter(([key]) => !removed.includes(key))),
        ...pairsToMap(added),
      }),
      ...options,
    },
  );
}
