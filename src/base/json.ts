import { BerthError } from './errors.ts';
import { limits } from './limits.ts';

/** A 64-bit integer from the engine. It is a number if that is exact, and otherwise a bigint. */
export type Int64 = number | bigint;

export function toInt64(value: bigint): Int64 {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

const LONG_INTEGER = /(?:^|[:,[\s])-?\d{16}/;
/** This does not match whole strings, because a string with millions of escapes would overflow the stack. */
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/g;

/** Like JSON.parse, but integers that a double would round become bigints. */
export function parseJson<T = unknown>(text: string): T {
  if (!LONG_INTEGER.test(text)) return JSON.parse(text);
  // Long integers pass through JSON.parse as strings. The prefix is random, so that the input cannot imitate it.
  const mark = `int64-${Math.random()}:`;
  let isInString = false;
  const marked = text.replace(ESCAPE_QUOTE_OR_NUMBER, (token) => {
    if (token === '"') isInString = !isInString;
    return !isInString && token.length > 15 && /^-?[1-9]\d{15}\d*$/.test(token) ? `"${mark}${token}"` : token;
  });
  const restore = (value: unknown, depth: number): unknown => {
    if (typeof value === 'string') return value.startsWith(mark) ? toInt64(BigInt(value.slice(mark.length))) : value;
    if (typeof value !== 'object' || value === null) return value;
    if (depth > limits.jsonDepth) throw new BerthError(`JSON is nested deeper than ${limits.jsonDepth} levels`);
    const members = value as Record<string, unknown>;
    for (const key of Object.keys(members)) members[key] = restore(members[key], depth + 1);
    return value;
  };
  return restore(JSON.parse(marked), 0) as T;
}

/** JSON.stringify that writes bigints as plain integers. */
export function stringifyJson(value: unknown, indent?: string | number): string {
  const mark = `int64-${Math.random()}:`;
  const text = JSON.stringify(value, (_, member) => (typeof member === 'bigint' ? `${mark}${member}` : member), indent);
  return text.includes(mark) ? text.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1') : text;
}
