import { compareText, isPrintable, queryEscape } from '../../base/text.ts';
import { marshal } from '../go/marshal.ts';
import { show, sprint, sprintf } from '../go/print.ts';
import {
  type Callable,
  dereference,
  GoMap,
  isTrue,
  type ParameterType,
  Pointer,
  Slice,
  Struct,
  stringSlice,
  typeName,
  underlying,
  type Value,
  ValueError,
} from '../go/values.ts';

export type Functions = Readonly<Record<string, Callable>>;

const MAX_PADDING = 1e6;

function refuse(fault: string): never {
  throw new ValueError(fault);
}

function isAbsent(value: Value): value is null | undefined {
  return value === null || value === undefined;
}

function isNil(value: Value): boolean {
  if (value instanceof Slice) return value.isNil;
  if (value instanceof GoMap) return value.traits.isNil ?? false;
  return isAbsent(dereference(value));
}

function equals(left: Value, right: Value): boolean {
  const [a, b] = [underlying(left), underlying(right)];
  if (isAbsent(a) || isAbsent(b)) return isNil(a) && isNil(b);
  if (typeof a !== typeof b) refuse('incompatible types for comparison');
  if (typeof a !== 'object') return a === b;
  if (a.constructor !== b.constructor) refuse(`non-comparable types ${sprintf('%s: %T, %T: %v', [a, a, b, b])}`);
  if (isNil(a) || isNil(b)) return isNil(a) && isNil(b);
  if (a instanceof Struct || a instanceof Pointer) return typeName(a) === typeName(b) && marshal(a) === marshal(b);
  return refuse(sprintf('non-comparable type %s: %T', [b, b]));
}

function isLess(left: Value, right: Value): boolean {
  const [a, b] = [underlying(left) ?? null, underlying(right) ?? null];
  if (typeof a === 'object' || typeof b === 'object') refuse('invalid type for comparison');
  if (typeof a !== typeof b) refuse('incompatible types for comparison');
  return typeof a === 'boolean' ? refuse('invalid type for comparison') : a < b;
}

function length(value: Value): number {
  const target = underlying(dereference(value));
  if (typeof target === 'string') return Buffer.byteLength(target);
  if (target instanceof Slice) return target.items.length;
  if (target instanceof GoMap) return target.entries.size;
  if (target === undefined) refuse('reflect: call of reflect.Value.Type on zero Value');
  return refuse(target === null ? 'len of nil pointer' : `len of type ${typeName(dereference(value))}`);
}

/** Checks that an index is between 0 and `size`, inclusive. */
function bound(value: Value, size: number): number {
  const at = underlying(value);
  if (typeof at !== 'bigint')
    refuse(`cannot index slice/array with ${isAbsent(at) ? 'nil' : `type ${typeName(value)}`}`);
  return at >= 0 && at <= size ? Number(at) : refuse(`index out of range: ${at}`);
}

function entry({ entries, traits }: GoMap, key: Value): Value {
  // Go checks the key's type. So `index .NetworkSettings.Ports "80/tcp"` fails here, and inspect falls back to the JSON
  // and prints maps instead of structs.
  const keyType = typeName(traits.wrapKey?.('') ?? '');
  if (isAbsent(key)) refuse(`value is nil; should be of type ${keyType}`);
  if (typeName(key) !== keyType) refuse(`value has type ${typeName(key)}; should be ${keyType}`);
  const name = String(underlying(key));
  return entries.has(name) ? entries.get(name) : (traits.zero?.() ?? null);
}

function indexOnce(container: Value, key: Value): Value {
  const target = underlying(dereference(container));
  if (isAbsent(target)) refuse('index of nil pointer');
  if (target instanceof GoMap) return entry(target, key);
  if (typeof target !== 'string' && !(target instanceof Slice))
    refuse(`can't index item of type ${typeName(dereference(container))}`);
  const at = bound(key, length(target));
  if (at === length(target)) refuse(`reflect: ${target instanceof Slice ? 'slice' : 'string'} index out of range`);
  return target instanceof Slice ? target.items[at] : BigInt(Buffer.from(target).readUInt8(at));
}

/** Indexes count bytes, as they do in Go's strings. */
function slice(container: Value, ...bounds: Value[]): Value {
  const target = underlying(container);
  if (isAbsent(target)) refuse('slice of untyped nil');
  if (bounds.length > 3) refuse(`too many slice indexes: ${bounds.length}`);
  if (typeof target !== 'string' && !(target instanceof Slice))
    refuse(`can't slice item of type ${typeName(container)}`);
  if (typeof target === 'string' && bounds.length === 3) refuse('cannot 3-index slice a string');
  const [start = 0, end = length(target), capacity = end] = bounds.map((each) => bound(each, length(target)));
  if (start > end) refuse(`invalid slice index: ${start} > ${end}`);
  if (end > capacity) refuse(`invalid slice index: ${end} > ${capacity}`);
  return typeof target === 'string'
    ? Buffer.from(target).toString('utf8', start, end)
    : new Slice(target.items.slice(start, end), target.elementType);
}

function join(list: Value, separator: Value): string {
  if (list instanceof GoMap) return [...list.entries.values()].map(show).sort(compareText).join(show(separator));
  return list instanceof Slice ? list.items.map(show).join(show(separator)) : '';
}

function truncate(text: Value, size: Value): Value {
  if (Number(size) < 0) refuse(`runtime error: slice bounds out of range [:${size}]`);
  return Number(size) < length(text) ? slice(text, 0n, size) : text;
}

function spaces(count: Value): string {
  if (Number(count) < 0) refuse('strings: negative Repeat count');
  return Number(count) <= MAX_PADDING ? ' '.repeat(Number(count)) : refuse(`padding is over ${MAX_PADDING}`);
}

/** Go changes case one character at a time, so "ß" is unchanged. */
function recased(change: (text: string) => string, pattern = /[\0-~]+|./gsu): Callable {
  const changeOne = (piece: string): string => (change(piece).length === piece.length ? change(piece) : piece);
  return callable(['string'], (text) => show(text).replace(pattern, changeOne));
}

const HTML: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&#34;', "'": '&#39;' };

function escapeForScript(character: string): string {
  if (`\\'"`.includes(character)) return `\\${character}`;
  if (character > '~' && (character === '\x7f' || isPrintable(character))) return character;
  return `\\u${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
}

function escaper(escapeText: (text: string) => string): Callable {
  return variadic([], (...values) => escapeText(sprint(values.map((value) => dereference(value ?? '<no value>')))));
}

function callable(params: ParameterType[], call: Callable['call']): Callable {
  return { params, call };
}

function variadic(params: ParameterType[], call: Callable['call']): Callable {
  return { params, rest: 'any', call };
}

function comparison(call: (a: Value, b: Value) => boolean): Callable {
  return callable(['any', 'any'], call);
}

/** Go's own functions, then docker's. */
export const functions: Functions = {
  and: { ...variadic(['any'], (...values) => values.at(-1)), stopsAt: (value) => !isTrue(value) },
  or: { ...variadic(['any'], (...values) => values.at(-1)), stopsAt: isTrue },
  not: callable(['any'], (value) => !isTrue(value)),
  eq: variadic(['any'], (first, ...others) =>
    others.length > 0 ? others.some((other) => equals(first, other)) : refuse('missing argument for comparison'),
  ),
  ne: comparison((a, b) => !equals(a, b)),
  lt: comparison(isLess),
  le: comparison((a, b) => !isLess(b, a)),
  gt: comparison((a, b) => isLess(b, a)),
  ge: comparison((a, b) => !isLess(a, b)),
  len: callable(['any'], (value) => BigInt(length(value))),
  index: variadic(['any'], (container, ...keys) =>
    isAbsent(container) ? refuse('index of untyped nil') : keys.reduce(indexOnce, container),
  ),
  slice: variadic(['any'], slice),
  call: variadic(['any'], (value) =>
    refuse(isAbsent(value) ? 'call of nil' : `non-function of type ${typeName(value)}`),
  ),
  print: variadic([], (...values) => sprint(values)),
  println: variadic([], (...values) => `${values.map(show).join(' ')}\n`),
  printf: variadic(['string'], (template, ...values) => sprintf(show(template), values)),
  html: escaper((raw) => raw.replace(/[<>&"'\0]/g, (character) => HTML[character] ?? '\ufffd')),
  js: escaper((raw) => raw.replace(/[\\'"<>&=]|[^ -~]/gu, escapeForScript)),
  urlquery: escaper(queryEscape),

  json: callable(['any'], marshal),
  join: callable(['[]string', 'string'], join),
  split: callable(['string', 'string'], (text, separator) =>
    stringSlice(separator ? show(text).split(show(separator)) : [...show(text)]),
  ),
  lower: recased((text) => text.toLowerCase()),
  upper: recased((text) => text.toUpperCase()),
  title: recased((text) => text.toUpperCase(), /(?<=^|\s|[\0-/:-@[-^`{-\x7f])./gsu),
  pad: callable(['string', 'int', 'int'], (text, before, after) => text && spaces(before) + text + spaces(after)),
  truncate: callable(['string', 'int'], truncate),
};

function keepingTitle(...others: ParameterType[]): Callable {
  return callable(['string', ...others], (title) => title);
}

/** The functions for a table's header row. Those that transform a value leave the title unchanged. */
export const headerFunctions: Functions = {
  ...functions,
  json: keepingTitle(),
  lower: keepingTitle(),
  upper: keepingTitle(),
  title: keepingTitle(),
  join: keepingTitle('string'),
  split: keepingTitle('string'),
  truncate: keepingTitle('int'),
};
