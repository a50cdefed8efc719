import { timestampToNanoseconds } from '../../../values/timestamp.ts';

const LAST_SECOND = 253402300799n;

/** Converts a Unix time to the fixed-width form of log timestamps, which sorts chronologically as text. */
export function stampOf(timestamp: string): string {
  const total = timestampToNanoseconds(timestamp);
  const nanoseconds = total < 0n ? 0n : total;
  const seconds = nanoseconds / 1_000_000_000n;
  const clock = new Date(Number(seconds > LAST_SECOND ? LAST_SECOND : seconds) * 1000).toISOString().slice(0, 19);
  return `${clock}.${String(nanoseconds % 1_000_000_000n).padStart(9, '0')}Z`;
}

/** Whether this is a real date and time of the form 2024-02-29T23:59:59. */
export function isClock(text: string): boolean {
  return new Date(`${text}Z`).toJSON()?.slice(0, 19) === text;
}

/** Converts a time from a log file, which omits trailing zeros, to the fixed-width form. Undefined if it is invalid. */
export function normalizeStamp(time: string): string | undefined {
  const [, clock, fraction = '', zone] = /^(\d{4}-.{14})(?:\.(\d{1,9}))?(Z|[+-]\d\d:\d\d)$/.exec(time) ?? [];
  if (!clock || !isClock(clock)) return undefined;
  if (zone === 'Z') return `${clock}.${fraction.padEnd(9, '0')}Z`;
  const milliseconds = Date.parse(`${clock}${zone}`);
  return Number.isNaN(milliseconds) ? undefined : stampOf(`${milliseconds / 1000}.${fraction}`);
}
