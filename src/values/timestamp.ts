import { BerthError, withPrefix } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import { parseDuration } from './duration.ts';

const DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:T(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?)?(Z|[+-]\d\d:\d\d)?$/;

/**
 * Reads --since and --until into the engine's "seconds.nanoseconds": a duration before `now`, a date with as much
 * of a time as one likes, or a Unix time. Without a zone, a date is at the offset that the local zone has now.
 */
export function parseTimestamp(text: string, now = new Date()): string {
  if (/^\+?\d+(\.\d+)?$/.test(text)) return text;
  if (/^[+-]?[\d.]+[a-z\u00b5\u03bc]/.test(text) && !/^\d{4}-/.test(text)) {
    const then = BigInt(now.getTime()) * 1_000_000n - BigInt(parseDuration(text));
    return String(then / 1_000_000_000n);
  }
  const [, year, month, day, hour = '0', minute = '00', second = '00', fraction = '', zone] =
    DATE_TIME.exec(text) ?? [];
  const clock = `${year}-${month}-${day}T${hour.padStart(2, '0')}:${minute}:${second}`;
  const asUtc = new Date(`${clock}Z`);
  const milliseconds = zone ? Date.parse(clock + zone) : asUtc.getTime() + now.getTimezoneOffset() * 60_000;
  // Date takes February 30 for a day in March.
  if (Number.isNaN(milliseconds) || !asUtc.toISOString().startsWith(clock)) {
    throw new BerthError(`failed to parse value as time or duration: ${quote(text)}`);
  }
  return `${milliseconds / 1000}.${fraction.padEnd(9, '0').slice(0, 9)}`;
}

/** The engine's "seconds.nanoseconds" as nanoseconds. */
export function timestampToNanoseconds(timestamp: string): bigint {
  const [seconds = '0', fraction = ''] = timestamp.split('.');
  return BigInt(seconds) * 1_000_000_000n + BigInt(fraction.padEnd(9, '0').slice(0, 9));
}

export function parseTimeRange(range: { since?: string; until?: string }): { since?: string; until?: string } {
  const parse = (name: 'since' | 'until'): string | undefined => {
    const text = range[name];
    return text ? withPrefix(`invalid value for "${name}"`, () => parseTimestamp(text)) : undefined;
  };
  return { since: parse('since'), until: parse('until') };
}
