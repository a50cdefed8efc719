import {
  type Callable,
  dereference,
  GoMap,
  Named,
  type ParameterType,
  Slice,
  typeName,
  underlying,
  type Value,
  ValueError,
} from '../go/values.ts';

/**
 * Go does not accept a named string type as a plain string. We do, except for these types, whose rejection affects what
 * `inspect` prints.
 */
const NOT_STRINGS = ['nat.Port', 'json.Number'];

/** `written` is the number of arguments in the command itself. A piped value counts as one more. */
export function checkCount(name: string, { params, rest }: Callable, written: number, isPiped: boolean): void {
  const given = written + Number(isPiped);
  if (rest ? given >= params.length : given === params.length) return;
  const counts = rest ? `at least ${params.length} got ${written}` : `${params.length} got ${given}`;
  throw new ValueError(`wrong number of args for ${name}: want ${counts}`);
}

/** A constant takes the type of its parameter, if it can. `text` is how it was written. */
export function constantAs(type: ParameterType, value: Value, text: string): Value {
  if (type === 'any' || (value === null && (type === '[]string' || type.startsWith('*')))) return value ?? undefined;
  if (value === null) throw new ValueError(`cannot assign nil to ${type}`);
  if (type === 'string') {
    if (typeof value === 'string') return value;
    throw new ValueError(`expected string; found ${text}`);
  }
  if (type !== 'int' && type !== 'time.Duration') throw new ValueError(`can't handle ${text} for arg of type ${type}`);
  if (typeof value === 'bigint' || (typeof value === 'number' && Number.isInteger(value) && Math.abs(value) < 2 ** 63))
    return BigInt(value);
  throw new ValueError(`expected integer; found ${text}`);
}

/** A value that is not a constant must already have the parameter's type, or be a pointer to it. */
export function valueAs(type: ParameterType, value: Value): Value {
  if (type === 'any') return value;
  const target = dereference(value);
  // `join` accepts any list or map, as it does from docker 29 on.
  if (
    type === '[]string' &&
    (value === undefined || value === null || target instanceof Slice || target instanceof GoMap)
  )
    return target;
  if (value === undefined) throw new ValueError(`invalid value; expected ${type}`);
  const base = target instanceof Named && !NOT_STRINGS.includes(target.type) ? underlying(target) : target;
  if (type === 'string' && typeof base === 'string') return base;
  if ([typeName(target), `*${typeName(target)}`].includes(type)) return underlying(target);
  throw new ValueError(
    `wrong type for value; expected ${type}; got ${value === null ? 'interface {}' : typeName(value)}`,
  );
}
