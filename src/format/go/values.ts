/**
 * Go's values, in as much detail as templates can observe. A bigint is an integer and a number is a float. null is nil,
 * and undefined is "no value".
 */
export type Value = undefined | null | boolean | string | bigint | number | Slice | GoMap | Struct | Named | Pointer;

export type ParameterType =
  'any' | 'string' | 'int' | '[]string' | 'time.Duration' | 'time.Time' | '*time.Location' | '*container.RestartPolicy';

/** A function or a method. Arguments are checked before the call, and typed arguments are passed as plain values. */
export interface Callable {
  params: readonly ParameterType[];
  /** The type of any further arguments. */
  rest?: ParameterType;
  /** Short-circuits the call. If it returns true, that argument is the result, and later ones are not evaluated. */
  stopsAt?(argument: Value): boolean;
  call(...args: Value[]): Value;
}

/** Most methods take no arguments, and are plain functions. */
export type Methods = Record<string, (() => Value) | Callable>;

export class Slice {
  constructor(
    readonly items: readonly Value[],
    readonly elementType = 'interface {}',
    readonly isNil = false,
  ) {}
}

export class GoMap {
  constructor(
    readonly entries: ReadonlyMap<string, Value>,
    readonly traits: {
      elementType?: string;
      isNil?: boolean;
      /** What `index` gives for a missing key. */
      zero?: () => Value;
      /** For keys of a named type. */
      wrapKey?: (key: string) => Value;
      methods?: Methods;
    } = {},
  ) {}

  /** Go prints and ranges over maps in key order. */
  sorted(): [string, Value][] {
    return [...this.entries].sort(([a], [b]) => (a < b ? -1 : 1));
  }
}

export interface Field {
  name: string;
  /** Computed on demand, because most templates read only a few fields of a large object. */
  get(): Value;
  /** Its key in JSON; undefined when it is left out. */
  jsonName?: string;
  omitEmpty?: boolean;
  /** The fields of an embedded struct are promoted to the outer struct. */
  embedded?: boolean;
}

export class Struct {
  constructor(
    readonly type: string,
    readonly fields: readonly Field[],
    readonly traits: { methods?: Methods; toJson?: (self: Struct) => string; text?: () => string } = {},
  ) {}

  field(name: string): Field | undefined {
    const own = this.fields.find((field) => field.name === name);
    if (own) return own;
    for (const field of this.fields) {
      const inner = field.embedded ? dereference(field.get()) : undefined;
      const found = inner instanceof Struct ? inner.field(name) : undefined;
      if (found) return found;
    }
    return undefined;
  }
}

/** A string or an integer with a named type, such as time.Duration. */
export class Named {
  constructor(
    readonly type: string,
    readonly base: string | bigint,
    readonly traits: { methods?: Methods; text?: string; json?: string } = {},
  ) {}
}

/** A pointer, which may be nil. In a condition it is true whenever it is not nil, regardless of its target. */
export class Pointer {
  constructor(
    readonly type: string,
    readonly target: Value,
  ) {}
}

export function dereference(value: Value): Value {
  return value instanceof Pointer ? value.target : value;
}

/** The string or integer inside a named value. Other values are returned as they are. */
export function underlying(value: Value): Value {
  return value instanceof Named ? value.base : value;
}

export function typeName(value: Value): string {
  if (value === null || value === undefined) return '<nil>';
  if (value instanceof Slice) return `[]${value.elementType}`;
  if (value instanceof GoMap) return `map[string]${value.traits.elementType ?? 'interface {}'}`;
  if (typeof value === 'object') return value.type;
  return typeof value === 'bigint'
    ? 'int'
    : typeof value === 'number'
      ? 'float64'
      : typeof value === 'string'
        ? 'string'
        : 'bool';
}

export function isTrue(value: Value): boolean {
  if (value instanceof Slice) return value.items.length > 0;
  if (value instanceof GoMap) return value.entries.size > 0;
  if (value instanceof Pointer) return value.target !== null;
  return Boolean(underlying(value));
}

export function stringSlice(items: readonly string[]): Slice {
  return new Slice(items, 'string');
}

export function byteSlice(bytes: Uint8Array, isNil = false): Slice {
  return new Slice([...bytes].map(BigInt), 'uint8', isNil);
}

/** An invalid operation on a value. The evaluator adds the position in the template. */
export class ValueError extends Error {}
