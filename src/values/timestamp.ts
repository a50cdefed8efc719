import { BerthError, withPrefix } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import { parseDuration } from './duration.ts';

const DURATION = /^[+-]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:ns|[u\u00b5\u03bc]s|ms|s|m|h))+$/;

/** The parts of a date and time, keyed by their names in Go's layouts. docker's errors show those names. */
const PARTS: Record<string, { pattern: RegExp; unit?: string; min?: number; max?: number }> = {
  '2006': { pattern: /^\d{4}/ },
  '01': { pattern: /^\d\d/, unit: 'month', min: 1, max: 12 },
  '02': { pattern: /^\d\d/ },
  '15': { pattern: /^\d\d?/, unit: 'hour', max: 23 },
  '04': { pattern: /^\d\d/, unit: 'minute', max: 59 },
  '05': { pattern: /^\d\d(?:[.,]\d+)?/, unit: 'second', max: 59 },
  '.999999999': { pattern: /^/ },
  'Z07:00': { pattern: /^(?:Z|[+-](?:[01]\d|2[0-4]):(?:[0-5]\d|60))/ },
  '-': { pattern: /^-/ },
  ':': { pattern: /^:/ },
  T: { pattern: /^T/ },
};

/**
 * Converts a value of --since or --until to the engine's "seconds.nanoseconds". The value is a duration before `now`, a
 * date with an optional full or partial time, or a Unix time. A date with no zone uses the local zone's current offset.
 */
export function parseTimestamp(text: string, now = new Date()): string {
  if (/^\+?\d+(\.\d+)?$/.test(text)) return text;
  if (DURATION.test(text)) {
    const then = BigInt(now.getTime()) * 1_000_000n - BigInt(parseDuration(text));
    return String(then / 1_000_000_000n);
  }
  if (!text.includes('-')) throw new BerthError(`failed to parse value as time or duration: ${quote(text)}`);
  const parts = readParts(text, layoutFor(text));
  const { 2006: year, '01': month, '02': day, 15: hour = '0', '04': minute = '00', 'Z07:00': zone } = parts;
  const [second, fraction = ''] = (parts['05'] ?? '00').split(/[.,]/);
  const clock = `${year}-${month}-${day}T${hour.padStart(2, '0')}:${minute}:${second}`;
  const asUtc = new Date(`${clock}Z`);
  // Date accepts February 30 and turns it into a day in March.
  if (!asUtc.toJSON()?.startsWith(clock)) throw new BerthError(`parsing time ${quote(text)}: day out of range`);
  const minutesAhead = zone ? zoneMinutes(zone) : -now.getTimezoneOffset();
  return `${asUtc.getTime() / 1000 - minutesAhead * 60}.${fraction.padEnd(9, '0').slice(0, 9)}`;
}

/** Infers the layout of a date from its punctuation. */
function layoutFor(text: string): string[] {
  const hasZone = /[zZ+]/.test(text) || text.split('-').length === 4;
  const colons = text.split(':').length - 1 - (hasZone && !/z/i.test(text) ? 1 : 0);
  const clock = ['T', '15', ':', '04', ':', '05'];
  const time = text.includes('T') ? clock.slice(0, 2 + 2 * Math.max(colons, 0)) : [];
  return [
    ...['2006', '-', '01', '-', '02'],
    ...(text.includes('.') ? [...clock, '.999999999'] : time),
    ...(hasZone ? ['Z07:00'] : []),
  ];
}

function readParts(text: string, layout: readonly string[]): Partial<Record<string, string>> {
  const refuse = (fault: string): never => {
    throw new BerthError(`parsing time ${quote(text)}${fault}`);
  };
  const found: Record<string, string> = {};
  let rest = text;
  for (const name of layout) {
    const { pattern, unit, min = 0, max = 0 } = PARTS[name] ?? {};
    const part =
      pattern?.exec(rest)?.[0] ??
      refuse(` as ${quote(layout.join(''))}: cannot parse ${quote(rest)} as ${quote(name)}`);
    const number = Number.parseInt(part, 10);
    if (unit && (number < min || number > max)) refuse(`: ${unit} out of range`);
    found[name] = part;
    rest = rest.slice(part.length);
  }
  return rest ? refuse(`: extra text: ${quote(rest)}`) : found;
}

function zoneMinutes(zone: string): number {
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  return zone.startsWith('-') ? -minutes : minutes;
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
