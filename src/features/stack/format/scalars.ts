import { BerthError } from '../../../base/errors.ts';
import { type Int64, toInt64 } from '../../../base/json.ts';
import { quote } from '../../../base/text.ts';
import { Time } from '../../../format/go/time.ts';
import { parseBytes } from '../../../values/bytes.ts';
import { formatDuration, parseDuration } from '../../../values/duration.ts';
import { parseDecimal, parseInteger } from '../../../values/numbers.ts';
import { type Data, keyOf, LocatedError, refuse, type YamlNode } from '../yaml/node.ts';
import { type Scalar, textOf } from '../yaml/scalars.ts';
import { converted, explicit, type Reader, refined, replaced, type Shape } from './shape.ts';

/** `pick` returns a node's value if the node is of this kind, and otherwise undefined. */
function ofKind<T>(kind: string, pick: (value: YamlNode['value']) => T | undefined): Reader<T> {
  return {
    kinds: [kind],
    accepts: ({ value }) => pick(value) !== undefined,
    read(node) {
      const picked = pick(node.value);
      return picked === undefined ? refuse(node, `must be a ${kind}`) : picked;
    },
  };
}

/** As in docker, a later file's zero, false or "" does not override. */
function scalar<T>(reader: Reader<T>, print: (value: T) => Data): Shape<T> {
  return { ...reader, merge: (base, override) => override || base, print, isBlank: (value) => !value };
}

/** Allows the value to come from a variable, although interpolation turns it into a string. */
function castable<T>(shape: Shape<T>, cast: (text: string) => Scalar): Shape<T> {
  const casted = (node: YamlNode): YamlNode => {
    try {
      return node.isInterpolated ? { ...node, value: cast(String(node.value)) } : node;
    } catch (error) {
      if (!(error instanceof BerthError)) throw error;
      const cause = error.message.replace('ParseInt', 'Atoi');
      throw new LocatedError(
        node,
        `error while interpolating ${keyOf(node)}: failed to cast to expected type: ${cause}`,
      );
    }
  };
  return {
    ...shape,
    accepts: (node, reading) => node.isInterpolated || shape.accepts(node, reading),
    read: (node, reading) => shape.read(casted(node), reading),
  };
}

export const nothing = ofKind('null', (value) => (value === null ? null : undefined));

export const text = scalar(
  ofKind('string', (value) => (typeof value === 'string' ? value : undefined)),
  (value) => value,
);

const anyNumber = ofKind('number', (value) =>
  typeof value === 'number' || typeof value === 'bigint' ? value : undefined,
);

export const numberAsText = converted(anyNumber, textOf);

/** For values that are only passed through. A number or a date is converted to its text. */
export const looseText: Reader<string> = {
  ...ofKind('string', (value) =>
    typeof value === 'boolean' || (typeof value === 'object' && !(value instanceof Time)) ? undefined : textOf(value),
  ),
  kinds: ['string', 'number'],
};

export function oneOf(...words: string[]): Shape<string> {
  return refined(text, (word, node) =>
    words.includes(word) ? word : refuse(node, `must be one of the following: ${words.map(quote).join(', ')}`),
  );
}

/** "Literal" types are those whose value docker does not allow to come from a variable. */
export const literalBoolean = scalar(
  ofKind('boolean', (value) => (typeof value === 'boolean' ? value : undefined)),
  (value) => value,
);

export const boolean = castable(literalBoolean, (word) => {
  if (!/^(y|yes|true|on|n|no|false|off)$/i.test(word)) throw new BerthError(`invalid boolean: ${word}`);
  return /^(y|t|on)/i.test(word);
});

interface Range {
  min?: bigint;
  max?: bigint;
  /** A fraction is truncated instead of rejected. */
  truncates?: boolean;
}

export function literalInteger({ min = -(2n ** 63n), max = 2n ** 63n - 1n, truncates }: Range = {}): Shape<Int64> {
  const whole = ofKind(truncates ? 'number' : 'integer', (value) => {
    if (typeof value === 'number' && (truncates || Number.isInteger(value))) return BigInt(Math.trunc(value));
    return typeof value === 'bigint' ? value : undefined;
  });
  const inRange = (value: bigint, node: YamlNode): Int64 => {
    if (value < min) refuse(node, `must be greater than or equal to ${min}`);
    return value > max ? refuse(node, `must be less than or equal to ${max}`) : toInt64(value);
  };
  return scalar(converted(whole, inRange), BigInt);
}

export function integer(range?: Range): Shape<Int64> {
  return castable(literalInteger(range), (digits) => BigInt(parseInteger(digits)));
}

export const UINT32 = { min: 0n, max: 2n ** 32n - 1n };
export const UINT64 = { min: 0n, max: 2n ** 64n - 1n };

/** A number for which 0 is a meaningful value, and overrides an earlier file's value. */
export function count(range?: Range): Shape<Int64> {
  return explicit(replaced(integer({ ...UINT64, ...range })));
}

/** Returns the shortest number that rounds to the same 32-bit float in the engine. */
function singlePrecision(value: Int64, node: YamlNode): number {
  const rounded = Math.fround(Number(value));
  if (!Number.isFinite(rounded)) refuse(node, 'is out of range');
  let digits = 1;
  while (Math.fround(Number(rounded.toPrecision(digits))) !== rounded) digits++;
  return Number(rounded.toPrecision(digits));
}

export const ratio = castable(scalar(converted(anyNumber, singlePrecision), Number), parseDecimal);

/** Parses a string. An error has docker's wording, followed by its cause. */
export function inFormat<T>(format: string, parse: (text: string) => T, written: string, node: YamlNode): T {
  try {
    return parse(written);
  } catch (error) {
    if (!(error instanceof BerthError)) throw error;
    return refuse(node, `Does not match format '${format}': ${error.message}`);
  }
}

/** In nanoseconds. */
export const duration = scalar(
  converted(text, (written, node) => inFormat('duration', parseDuration, written, node)),
  formatDuration,
);

/** In bytes. */
export const size = scalar(converted(text, parseBytes), String);
