import { queryEscape } from '../../base/text.ts';
import { marshal } from '../go/marshal.ts';
import { show, sprint, sprintf } from '../go/print.ts';
import {
  dereference,
  GoMap,
  isTrue,
  type Method,
  Pointer,
  Slice,
  stringSlice,
  typeName,
  underlying,
  type Value,
  ValueError,
} from '../go/values.ts';

export interface TemplateFunction {
  /** How many arguments it needs, and whether it takes more. */
  needs: number;
  variadic?: boolean;
  call: Method;
}

export type Functions = Readonly<Record<string, TemplateFunction>>;

const MAX_PADDING = 1e6;

function refuse(fault: string): never {
  throw new ValueError(fault);
}

function text(value: Value): string {
  const base = underlying(dereference(value));
  return typeof base === 'string' ? base : refuse(`wrong type for value; expected string; got ${typeName(value)}`);
}

function integer(value: Value): number {
  const base = underlying(value);
  return typeof base === 'bigint' ? Number(base) : refuse(`wrong type for value; expected int; got ${typeName(value)}`);
}

function isNil(value: Value): boolean {
  if (value instanceof Slice) return value.isNil;
  if (value instanceof GoMap) return value.traits.isNil ?? false;
  return (dereference(value) ?? null) === null;
}

function equals(left: Value, right: Value): boolean {
  const [a, b] = [underlying(left) ?? null, underlying(right) ?? null];
  if (a === null || b === null) return isNil(a) && isNil(b);
  if (typeof a !== typeof b) refuse('incompatible types for comparison');
  if (typeof a === 'object' && !(a instanceof Pointer)) refuse(`non-comparable type ${typeName(a)}`);
  return a === b;
}

function isLess(left: Value, right: Value): boolean {
  const [a, b] = [underlying(left), underlying(right)];
  for (const side of [a, b])
    if (!['string', 'bigint', 'number'].includes(typeof side)) refuse('invalid type for comparison');
  if (typeof a !== typeof b) refuse('incompatible types for comparison');
  return (a as number) < (b as number);
}

function length(value: Value): number {
  const target = underlying(dereference(value));
  if (typeof target === 'string') return Buffer.byteLength(target);
  if (target instanceof Slice) return target.items.length;
  if (target instanceof GoMap) return target.entries.size;
  return refuse(isNil(value) ? 'len of nil pointer' : `len of type ${typeName(value)}`);
}

function position(value: Value, last: number): number {
  const at = integer(value);
  return at >= 0 && at <= last ? at : refuse(`index out of range: ${at}`);
}

function indexOnce(container: Value, key: Value): Value {
  const target = underlying(dereference(container));
  // This is why `index .NetworkSettings.Ports "80/tcp"` prints maps rather than structs: inspect falls back on the JSON.
  if (target instanceof GoMap && target.traits.wrapKey && typeof key === 'string')
    refuse('value has type string; should be nat.Port');
  if (target instanceof GoMap)
    return target.entries.has(text(key)) ? target.entries.get(text(key)) : (target.traits.zero?.() ?? null);
  if (target instanceof Slice) return target.items[position(key, target.items.length - 1)];
  if (typeof target === 'string') return BigInt(Buffer.from(target).readUInt8(position(key, length(target) - 1)));
  return refuse(isNil(container) ? 'index of untyped nil' : `can't index item of type ${typeName(container)}`);
}

/** Go's strings are bytes, so that is what this counts. */
function slice(container: Value, ...bounds: Value[]): Value {
  const target = underlying(container);
  if (typeof target !== 'string' && !(target instanceof Slice))
    refuse(`can't slice item of type ${typeName(container)}`);
  if (bounds.length > (typeof target === 'string' ? 2 : 3)) refuse(`too many slice indexes: ${bounds.length}`);
  const [start = 0, end = length(target)] = bounds.map((bound) => position(bound, length(target)));
  if (start > end) refuse(`invalid slice index: ${start} > ${end}`);
  return typeof target === 'string'
    ? Buffer.from(target).toString('utf8', start, end)
    : new Slice(target.items.slice(start, end), target.elementType);
}

function join(list: Value, separator: Value): string {
  if (list instanceof Slice && list.elementType === 'string') return list.items.map(text).join(text(separator));
  // docker refuses JSON's untyped lists here, which fails templates that mix `join` with a field such as .Id.
  return refuse(`wrong type for value; expected []string; got ${typeName(list)}`);
}

function spaces(count: Value): string {
  const amount = integer(count);
  return amount >= 0 && amount <= MAX_PADDING ? ' '.repeat(amount) : refuse(`padding out of range: ${amount}`);
}

const HTML: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&#34;', "'": '&#39;' };

function hex(character: string): string {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}

function escaper(escapeText: (text: string) => string): TemplateFunction {
  return variadic(0, (...values) => escapeText(sprint(values.map((value) => value ?? '<no value>'))));
}

function fixed(call: Method): TemplateFunction {
  return { needs: call.length, call };
}

function variadic(needs: number, call: Method): TemplateFunction {
  return { needs, variadic: true, call };
}

/** Go's own functions, then docker's. The evaluator stops `and` and `or` early. */
export const functions: Functions = {
  and: variadic(1, (...values) => values.at(-1)),
  or: variadic(1, (...values) => values.at(-1)),
  not: fixed((value) => !isTrue(value)),
  eq: variadic(1, (first, ...others) =>
    others.length > 0 ? others.some((other) => equals(first, other)) : refuse('missing argument for comparison'),
  ),
  ne: fixed((a, b) => !equals(a, b)),
  lt: fixed(isLess),
  le: fixed((a, b) => !isLess(b, a)),
  gt: fixed((a, b) => isLess(b, a)),
  ge: fixed((a, b) => !isLess(a, b)),
  len: fixed((value) => BigInt(length(value))),
  index: variadic(1, (container, ...keys) => keys.reduce(indexOnce, container)),
  slice: variadic(1, slice),
  call: variadic(1, (value) => refuse(`non-function of type ${typeName(value)}`)),
  print: variadic(0, (...values) => sprint(values)),
  println: variadic(0, (...values) => `${values.map(show).join(' ')}\n`),
  printf: variadic(1, (template, ...values) => sprintf(text(template), values)),
  html: escaper((raw) => raw.replace(/[<>&"']/g, (character) => HTML[character] ?? '')),
  js: escaper((raw) =>
    raw.replace(/[\\'"]/g, '\\$&').replace(/[<>&=]|[^ -\u{10ffff}]/gu, (character) => `\\u${hex(character)}`),
  ),
  urlquery: escaper(queryEscape),

  json: fixed(marshal),
  join: fixed(join),
  split: fixed((value, separator) =>
    stringSlice(text(separator) ? text(value).split(text(separator)) : [...text(value)]),
  ),
  lower: fixed((value) => text(value).toLowerCase()),
  upper: fixed((value) => text(value).toUpperCase()),
  title: fixed((value) => text(value).replace(/(?<![\p{L}\p{N}_])\p{Ll}/gu, (letter) => letter.toUpperCase())),
  pad: fixed((value, before, after) => text(value) && spaces(before) + text(value) + spaces(after)),
  truncate: fixed((value, size) => slice(text(value), 0n, BigInt(Math.min(integer(size), length(text(value)))))),
};

/** For a table's header row, in which the functions that reshape a value leave the title alone. */
export const headerFunctions: Functions = {
  ...functions,
  ...Object.fromEntries(['json', 'lower', 'upper', 'title'].map((name) => [name, fixed(text)])),
  ...Object.fromEntries(['join', 'split', 'truncate'].map((name) => [name, fixed((title, _) => text(title))])),
};
