import { BerthError } from './errors.ts';
import { limits } from './limits.ts';

/** The engine's 64-bit integers: a number while that is exact, a bigint beyond. */
export type Int64 = number | bigint;

export function toInt64(value: bigint): Int64 {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

const LONG_INTEGER = /(?:^|[:,[\s])-?\d{16}/;
/** Strings are not matched whole: one with millions of escapes would exhaust the stack. */
const ESCAPE_QUOTE_OR_NUMBER = /\\.|"|-?\d[\d.eE+-]*/g;

/** JSON.parse that keeps every digit: integers that a double would round become bigints. */
export function parseJson<T = unknown>(text: string): T {
  if (!LONG_INTEGER.test(text)) return JSON.parse(text);
  // Long integers travel through JSON.parse as strings, behind a mark that the text cannot foresee.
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
