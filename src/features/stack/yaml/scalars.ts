import { general } from '../../../format/go/print-scalar.ts';
import { Time } from '../../../format/go/time.ts';
import { withoutDigitSeparators } from '../../../values/numbers.ts';

/** An integer is a bigint. Any other numeric value is a number. */
export type Scalar = null | boolean | bigint | number | string | Time;

const WORDS = new Map<string, Scalar>(
  (
    [
      [null, ' ~ null Null NULL'],
      [true, 'true True TRUE'],
      [false, 'false False FALSE'],
      [Number.NaN, '.nan .NaN .NAN'],
      [Infinity, '.inf .Inf .INF +.inf +.Inf +.INF'],
      [-Infinity, '-.inf -.Inf -.INF'],
    ] as const
  ).flatMap(([value, words]) => words.split(' ').map((word) => [word, value])),
);

const INTEGER = /^([+-]?)(0x[\da-f]+|0b[01]+|0o?[0-7]+|0|[1-9]\d*)$/i;
const DECIMAL = /^[+-]?(\.\d+|\d+(\.\d*)?)(e[+-]?\d+)?$/i;
const DATE = /^(\d{4})-(\d\d?)-(\d\d?)(?:([Tt]| +)(\d\d?):(\d\d?):(\d\d?)(?:[.,](\d+))?(Z|[+-]\d\d:\d\d)?)?$/;

/**
 * Resolves an unquoted scalar as docker does. Its YAML is a mix of 1.1 and 1.2: 0440 is octal, 1_000 is a number and
 * 2001-02-03 is a date, but "yes" and "22:22" are text.
 */
export function resolvePlain(text: string): Scalar {
  const word = WORDS.get(text);
  if (word !== undefined) return word;
  if (text.startsWith('.')) return decimalIn(withoutDigitSeparators(text)) ?? text;
  if (!/^[\d+-]/.test(text)) return text;
  const digits = text.replaceAll('_', '');
  return dateIn(text) ?? integerIn(digits) ?? decimalIn(digits) ?? text;
}

function integerIn(text: string): bigint | undefined {
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (!digits) return undefined;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o')) * (sign === '-' ? -1n : 1n);
  return value === (sign ? BigInt.asIntN(64, value) : BigInt.asUintN(64, value)) ? value : undefined;
}

function decimalIn(text: string): number | undefined {
  return DECIMAL.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function dateIn(text: string): Time | undefined {
  const [, year, month, day, separator = '', hour, minute, second, fraction = '0', zone] = DATE.exec(text) ?? [];
  if (!year || /t/i.test(separator) !== Boolean(zone)) return undefined;
  const two = (digits = ''): string => digits.padStart(2, '0');
  const clock = `${year}-${two(month)}-${two(day)}T${two(hour)}:${two(minute)}:${two(second)}`;
  const time = Time.parse(`${clock}.${fraction}${zone ?? 'Z'}`);
  return time.format('2006-01-02T15:04:05') === clock ? time : undefined;
}

/**
 * Converts a scalar to text where a string is required, as in a variable: 1.10 becomes "1.1", and 0x10 becomes "16".
 */
export function textOf(value: Scalar): string {
  if (value instanceof Time) return value.format('2006-01-02 15:04:05.999999999 -0700 MST');
  if (typeof value !== 'number' || !Number.isFinite(value)) return String(value ?? '');
  return `${value < 0 || Object.is(value, -0) ? '-' : ''}${general(Math.abs(value), undefined)}`;
}
