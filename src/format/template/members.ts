import { quote } from '../../base/text.ts';
import { show } from '../go/print.ts';
import {
  type Callable,
  dereference,
  GoMap,
  Slice,
  Struct,
  typeName,
  underlying,
  type Value,
  ValueError,
} from '../go/values.ts';

const ANY = 'interface {}';

/**
 * An element of an untyped list or map. Go's errors do not name its concrete type until it has passed through a
 * pipeline.
 */
export class Boxed {
  constructor(readonly value: Value) {}
}

export type Held = Value | Boxed;

export function unboxed(held: Held): Value {
  return held instanceof Boxed ? held.value : held;
}

function element(value: Value, type = ANY): Held {
  return type === ANY && value !== undefined ? new Boxed(value) : value;
}

export function methodOf(receiver: Held, name: string): Callable | undefined {
  const target = dereference(unboxed(receiver));
  const methods = typeof target === 'object' && target && 'traits' in target ? target.traits.methods : undefined;
  const method = methods && Object.hasOwn(methods, name) ? methods[name] : undefined;
  return typeof method === 'function' ? { params: [], call: method } : method;
}

/** A struct's field or a map's entry. With `strictKeys`, a missing entry is an error. */
export function fieldOf(receiver: Held, name: string, hasArgs: boolean, strictKeys: boolean): Held {
  if (receiver === undefined && strictKeys) throw new ValueError(`nil data; no entry for key ${quote(name)}`);
  if (receiver === undefined) return undefined;
  const target = dereference(unboxed(receiver));
  if (target instanceof GoMap && !target.traits.wrapKey) {
    if (hasArgs) throw new ValueError(`${name} is not a method but has arguments`);
    if (strictKeys && !target.entries.has(name)) throw new ValueError(`map has no entry for key ${quote(name)}`);
    return element(target.entries.get(name), target.traits.elementType);
  }
  const field = target instanceof Struct ? target.field(name) : undefined;
  if (field && hasArgs) throw new ValueError(`${name} has arguments but cannot be invoked as function`);
  if (field) return field.get();
  const type = receiver instanceof Boxed || receiver === null ? ANY : typeName(receiver);
  throw new ValueError(
    target === null ? `nil pointer evaluating ${type}.${name}` : `can't evaluate field ${name} in type ${type}`,
  );
}

/** Yields the elements that `range` iterates over. */
export function* elementsOf(value: Value, variableCount: number): Generator<[key: Value, item: Held]> {
  const collection = underlying(dereference(value));
  if (collection instanceof Slice) {
    for (const [at, item] of collection.items.entries()) yield [BigInt(at), element(item, collection.elementType)];
  } else if (collection instanceof GoMap) {
    const { wrapKey, elementType } = collection.traits;
    for (const [key, item] of collection.sorted()) yield [wrapKey?.(key) ?? key, element(item, elementType)];
  } else if (typeof collection === 'bigint') {
    if (variableCount > 1) throw new ValueError(`can't use ${collection} to iterate over more than one variable`);
    for (let at = 0n; at < collection; at++) yield [at, at];
  } else if (collection !== undefined) throw new ValueError(`range can't iterate over ${show(collection)}`);
}
