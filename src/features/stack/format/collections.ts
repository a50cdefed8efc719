import { cut } from '../../../base/text.ts';
import { suggest } from '../../../flags/suggest.ts';
import { sortedByKey } from '../yaml/key-order.ts';
import { type Data, entriesOf, itemsOf, refuse, warningAt, type YamlNode } from '../yaml/node.ts';
import { looseText, nothing, text } from './scalars.ts';
import {
  converted,
  either,
  type ReadContext,
  read,
  replaced,
  requireVersion,
  type Shape,
  type ValueOf,
  withShortForm,
} from './shape.ts';

const NAME = /^[\w.-]+$/;

const isMapping = ({ value }: YamlNode): boolean => value instanceof Map;

/** A later file's items follow the earlier ones. */
export function list<T>(item: Shape<T>): Shape<T[]> {
  return {
    kinds: ['list'],
    accepts: ({ value }) => Array.isArray(value),
    read: (node, reading) => itemsOf(node).map((child) => read(item, child, reading)),
    merge: (base, override) => [...base, ...override],
    print: (items) => items.map(item.print),
    isBlank: (items) => items.length === 0,
  };
}

export function requireUnique(node: YamlNode): void {
  const positions = new Map<string, number>();
  for (const [at, item] of itemsOf(node).entries()) {
    const identity = JSON.stringify(dataOf(item), (_, part) =>
      part instanceof Map ? [...part] : typeof part === 'bigint' ? Number(part) : part,
    );
    const first = positions.get(identity);
    if (first !== undefined) refuse({ ...item, path: node.path }, `array items[${first},${at}] must be unique`);
    positions.set(identity, at);
  }
}

export function uniqueList<T>(item: Shape<T>): Shape<T[]> {
  const shape = list(item);
  return {
    ...shape,
    read(node, reading) {
      requireUnique(node);
      return shape.read(node, reading);
    },
  };
}

/** When files are merged, the list keeps the last item for each key, sorted by key. */
export function keyedBy<T, Key>(key: (item: T) => Key, shape: Shape<T[]>): Shape<T[]> {
  const settle = (items: T[]): T[] =>
    [...new Map(items.map((item) => [key(item), item])).values()].sort((a, b) => (key(a) < key(b) ? -1 : 1));
  return { ...shape, merge: (base, override) => settle([...base, ...override]), carryOver: settle };
}

function mergeEntries<T>(base: Map<string, T>, override: Map<string, T>, merge: Shape<T>['merge']): Map<string, T> {
  const merged = new Map(base);
  for (const [key, value] of override) {
    const earlier = base.get(key);
    merged.set(key, earlier === undefined ? value : merge(earlier, value));
  }
  return merged;
}

/** A mapping whose keys the user chooses. */
export function mapping<T>(entry: Shape<T>, keys = /^/): Shape<Map<string, T>> {
  const readEntry = (key: string, child: YamlNode, parent: YamlNode, reading: ReadContext): T =>
    keys.test(key) ? read(entry, child, reading) : refuse({ ...child, path: parent.path }, notAllowed(key));
  return {
    kinds: ['mapping'],
    accepts: isMapping,
    read: (node, reading) =>
      new Map([...entriesOf(node)].map(([key, child]) => [key, readEntry(key, child, node, reading)])),
    merge: (base, override) => mergeEntries(base, override, entry.merge),
    print: (entries) => sortedByKey([...entries].map(([key, value]) => [key, entry.print(value)])),
    isBlank: (entries) => entries.size === 0,
  };
}

/** Services, volumes and the like, by their names. */
export function named<T>(entry: Shape<T>): Shape<Map<string, T>> {
  return mapping(entry, NAME);
}

function notAllowed(key: string): string {
  return `Additional property ${key} is not allowed`;
}

function dataOf({ value }: YamlNode): Data {
  if (Array.isArray(value)) return value.map(dataOf);
  return value instanceof Map ? sortedByKey([...value].map(([key, child]) => [key, dataOf(child)])) : value;
}

function mergeData(base: Data, override: Data): Data {
  if (base instanceof Map && override instanceof Map) return sortedByKey(mergeEntries(base, override, mergeData));
  return Array.isArray(base) && Array.isArray(override) ? [...base, ...override] : override;
}

type Fields = Record<string, Shape<unknown>>;
type Extended = { extensions?: Map<string, Data> };
type RecordOf<F extends Fields> = { [Key in keyof F]?: ValueOf<F[Key]> } & Extended;

interface RecordRules<F> {
  required?: readonly (keyof F & string)[];
  /** The first minor version that allows "x-" keys here. They are preserved. */
  extensionsSince?: number;
  /** The first minor version that allows unknown keys here. They have no effect. */
  openSince?: number;
}

/** A mapping with known keys. They are printed in the order of `fields`. */
export function record<F extends Fields>(fields: F, rules: RecordRules<F> = {}): Shape<RecordOf<F>> {
  type Values = Record<string, unknown> & Extended;
  const shapes = new Map(Object.entries(fields));
  const shown = (values: Values): [string, Shape<unknown>][] =>
    [...shapes].filter(([key, shape]) => values[key] !== undefined && !shape.isBlank(values[key]));

  function readKey(values: Values, written: string, child: YamlNode, parent: YamlNode, reading: ReadContext): void {
    // Where unknown keys are allowed, docker matches the known keys case-insensitively.
    const key = reading.minor >= (rules.openSince ?? Infinity) ? written.toLowerCase() : written;
    const shape = shapes.get(key);
    const isExtension = key.startsWith('x-') && rules.extensionsSince !== undefined;
    const blamed = { ...child, path: parent.path };
    const first = shape ? shape.since : isExtension ? rules.extensionsSince : rules.openSince;
    if (!shape && first === undefined) {
      const [near] = suggest(key, [...shapes.keys()]);
      refuse(blamed, `${notAllowed(key)}${near ? ` (did you mean ${near}?)` : ''}`);
    }
    requireVersion(blamed, first, reading, notAllowed(key));
    if (shape) values[key] = read(shape, child, reading);
    else if (isExtension) values.extensions = (values.extensions ?? new Map()).set(key, dataOf(child));
    else reading.notices.hint(warningAt(child, 'has no effect in a stack'));
  }

  return {
    kinds: ['mapping'],
    accepts: isMapping,
    read(node, reading) {
      const values: Values = {};
      for (const [key, child] of entriesOf(node)) readKey(values, key, child, node, reading);
      for (const key of rules.required ?? []) if (!(key in values)) refuse(node, `${key} is required`);
      return values as RecordOf<F>;
    },
    merge(base: Values, override: Values) {
      const merged = { ...base, ...override };
      for (const [key, shape] of shapes) {
        if (base[key] === undefined) continue;
        if (override[key] !== undefined) merged[key] = shape.merge(base[key], override[key]);
        else merged[key] = shape.carryOver?.(base[key]) ?? base[key];
      }
      if (base.extensions && override.extensions)
        merged.extensions = mergeEntries(base.extensions, override.extensions, mergeData);
      return merged as RecordOf<F>;
    },
    print: (values: Values) =>
      new Map([
        ...shown(values).map(([key, shape]) => [key, shape.print(values[key])] as const),
        ...sortedByKey(values.extensions ?? []),
      ]),
    isBlank: (values: Values) => shown(values).length === 0,
  };
}

/** A record that may also be written as a key with no value. */
export function orEmpty<F extends Fields>(shape: Shape<RecordOf<F>>): Shape<RecordOf<F>> {
  const empty = converted(nothing, (): RecordOf<F> => ({}));
  return { ...shape, ...either(shape, empty) };
}

export const texts = list(text);
export const uniqueTexts = uniqueList(text);

export const textOrTexts = withShortForm(
  converted(text, (only) => [only]),
  uniqueTexts,
);

/** Text, or null for a key that has no value. A later file's empty value does not override. */
export const optionalText: Shape<string | null> = {
  ...either<string | null>(looseText, nothing),
  merge: (base, override) => override || base || override,
  print: (value) => value,
  isBlank: (value) => !value,
};

/** A mapping, or a list of "key=value" items. `absent` is the value of a key that has no "=". */
function pairs<T>(entry: Shape<string | T>, absent: T): Shape<Map<string, string | T>> {
  const shape = mapping(entry, /./);
  const listed = converted(
    uniqueTexts,
    (items) => new Map(items.map((item) => cut(item, '=')).map(([key, value]) => [key, value ?? absent])),
  );
  return { ...shape, ...either<Map<string, string | T>>(shape, listed) };
}

const textOrEmpty = replaced({ ...text, ...converted(optionalText, (value) => value ?? '') });

export const variables = pairs(optionalText, null);
export const labels = pairs(textOrEmpty, '');
export const logOptions = mapping(textOrEmpty);
export const driverOptions = mapping(replaced({ ...text, ...looseText }));
