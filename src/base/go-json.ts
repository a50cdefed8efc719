import { BerthError } from './errors.ts';
import { parseJson } from './json.ts';
import { JsonScanner } from './json-scan.ts';
import { limits } from './limits.ts';

/**
 * Describes the Go type that docker decodes a value into, so that berth reads a file exactly as docker does. Go matches
 * a struct's keys case-insensitively, merges an object that appears twice, ignores null, and continues after a value of
 * the wrong type.
 */
export interface GoType<T> {
  /** The type's name in Go, which appears in error messages. */
  type: string;
  zero(): T;
  /** Reads the next value, and merges it into the earlier value of the same key. */
  read(decoder: Decoder, earlier: T | undefined): T | undefined;
}

export interface Decoded<T> {
  value: T;
  /** The error message for the first value that was skipped. */
  fault?: string;
  /** The text after the value. */
  rest: string;
}

/** Decodes the first value, and ignores the text after it. Throws only on a syntax error. */
export function decodeFirst<T>(text: string, target: GoType<T>, endMessage?: string): Decoded<T> {
  // Check the syntax first, because Go decodes nothing from a value that has a syntax error anywhere.
  new JsonScanner(text, endMessage).skipValue();
  const decoder = new Decoder(text);
  const value = target.read(decoder, undefined) ?? target.zero();
  return { value, fault: decoder.fault, rest: text.slice(decoder.at) };
}

/** Decodes text that must contain exactly one value, with no type errors. */
export function decodeWhole<T>(text: string, target: GoType<T>): T {
  const { value, fault, rest } = decodeFirst(text, target, 'unexpected end of JSON input');
  const after = new JsonScanner(rest);
  if (after.peek() !== '') after.fail('after top-level value');
  if (fault) throw new BerthError(fault);
  return value;
}

const KINDS: Record<string, string> = { '{': 'object', '[': 'array', '"': 'string', t: 'bool', f: 'bool', n: 'null' };

/** Reads text whose syntax has been checked. */
class Decoder extends JsonScanner {
  fault: string | undefined;
  /** The struct fields that are being read, outermost first. */
  readonly fields: { struct: string; name: string }[] = [];

  get kind(): string {
    return KINDS[this.peek()] ?? 'number';
  }

  /** Whether the next value is of this kind. Any other value is skipped, and recorded as an error unless it is null. */
  expects(kind: string, type: string): boolean {
    const found = this.kind;
    if (found === kind) return true;
    this.skipValue();
    const inner = this.fields.at(-1);
    const target = inner ? `struct field ${inner.struct}.${this.fields.map(({ name }) => name).join('.')}` : 'value';
    if (found !== 'null') this.fault ??= `json: cannot unmarshal ${found} into Go ${target} of type ${type}`;
    return false;
  }

  readText(): string {
    this.peek();
    const start = this.at;
    if (this.skipValue() <= limits.jsonDepth) return this.text.slice(start, this.at);
    this.fault ??= `JSON is nested deeper than ${limits.jsonDepth} levels`;
    return 'null';
  }

  /** The caller reads each key's value before it asks for the next key. */
  *keys(): Generator<string> {
    for (this.take('{'); !this.take('}'); this.take(',')) yield JSON.parse(this.readKey());
  }
}

function scalar<T>(type: string, zero: T): GoType<T> {
  return {
    type,
    zero: () => zero,
    read: (decoder, earlier) => (decoder.expects(type, type) ? JSON.parse(decoder.readText()) : earlier),
  };
}

function listOf<T>(item: GoType<T>): GoType<T[]> {
  const type = `[]${item.type}`;
  const read = (decoder: Decoder, earlier: T[] | undefined): T[] | undefined => {
    const isNull = decoder.kind === 'null';
    if (!decoder.expects('array', type)) return isNull ? undefined : earlier;
    const items: T[] = [];
    for (decoder.take('['); !decoder.take(']'); decoder.take(',')) {
      items.push(item.read(decoder, earlier?.[items.length]) ?? item.zero());
    }
    return items;
  };
  return { type, zero: () => [], read };
}

function mapOf<T>(member: GoType<T>): GoType<Record<string, T>> {
  const type = `map[string]${member.type}`;
  const read = (decoder: Decoder, earlier: Record<string, T> | undefined): Record<string, T> | undefined => {
    const isNull = decoder.kind === 'null';
    if (!decoder.expects('object', type)) return isNull ? undefined : earlier;
    const map = earlier ?? {};
    for (const key of decoder.keys()) setOwn(map, key, member.read(decoder, undefined) ?? member.zero());
    return map;
  };
  return { type, zero: () => ({}), read };
}

/** Unknown keys are kept unchanged, so that the object can be written back without losing them. */
function struct<T>(type: string, fields: { [Key in keyof T]-?: GoType<NonNullable<T[Key]>> }): GoType<Partial<T>> {
  const byFoldedName = new Map(Object.entries<GoType<unknown>>(fields).map((field) => [foldCase(field[0]), field]));
  const read = (decoder: Decoder, earlier: Partial<T> | undefined): Partial<T> | undefined => {
    if (!decoder.expects('object', type)) return earlier;
    const members: Partial<T> = earlier ?? {};
    for (const key of decoder.keys()) {
      const [name, field] = byFoldedName.get(foldCase(key)) ?? [key, anything];
      decoder.fields.push({ struct: type.replace(/.*\./, ''), name });
      setOwn(members, name, field.read(decoder, Reflect.get(members, name)));
      decoder.fields.pop();
    }
    return members;
  };
  return { type, zero: () => ({}), read };
}

const anything: GoType<unknown> = {
  type: 'interface {}',
  zero: () => null,
  read: (decoder) => parseJson(decoder.readText()),
};

/** Keeps the value as JSON text, to be decoded later. */
const raw: GoType<string> = { type: 'json.RawMessage', zero: () => 'null', read: (decoder) => decoder.readText() };

export const goType = {
  string: scalar('string', ''),
  bool: scalar('bool', false),
  anything,
  raw,
  listOf,
  mapOf,
  struct,
};

/** Go's case folding also treats the long s (U+017F) as "s". */
function foldCase(key: string): string {
  return key.toLowerCase().replaceAll('\u017f', 's');
}

/** Uses defineProperty because assigning to the key "__proto__" would change the object's prototype. */
function setOwn(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}
