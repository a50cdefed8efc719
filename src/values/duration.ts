import { BerthError } from '../base/errors.ts';
import { type Int64, toInt64 } from '../base/json.ts';
import { quote } from '../base/text.ts';

const SECOND = 1_000_000_000n;
const UNITS = new Map([
  ['ns', 1n],
  ['us', 1000n],
  ['µs', 1000n],
  ['μs', 1000n],
  ['ms', 1_000_000n],
  ['s', SECOND],
  ['m', 60n * SECOND],
  ['h', 3600n * SECOND],
]);

/** Reads a Go duration such as "1m30s" or "-1.5h", in nanoseconds. */
export function parseDuration(text: string): Int64 {
  const refuse = (fault: string): never => {
    throw new BerthError(`time: ${fault} ${quote(text)}`);
  };
  const body = text.replace(/^[+-]/, '');
  if (body === '0') return 0;
  if (body === '') refuse('invalid duration');
  let total = 0n;
  for (const [term, whole = '', fraction = '', unitName = ''] of body.matchAll(/(\d*)(?:\.(\d*))?([^\d.]*)/g)) {
    if (term === '') break;
    if (whole + fraction === '') refuse('invalid duration');
    const unit =
      UNITS.get(unitName) ?? refuse(`${unitName ? `unknown unit ${quote(unitName)}` : 'missing unit'} in duration`);
    total += (BigInt(whole + fraction) * unit) / 10n ** BigInt(fraction.length);
  }
  if (text.startsWith('-')) total = -total;
  return total === BigInt.asIntN(64, total) ? toInt64(total) : refuse('invalid duration');
}

/** Writes nanoseconds as Go does: "1m30s", "1.5ms", "0s". */
export function formatDuration(nanoseconds: Int64): string {
  const total = BigInt(nanoseconds);
  if (total < 0n) return `-${formatDuration(-total)}`;
  if (total === 0n) return '0s';
  if (total < 1000n) return `${total}ns`;
  if (total < 1_000_000n) return `${decimal(total, 3)}µs`;
  if (total < SECOND) return `${decimal(total, 6)}ms`;
  const minutes = total / (60n * SECOND);
  const hours = minutes / 60n;
  return `${hours ? `${hours}h` : ''}${minutes ? `${minutes % 60n}m` : ''}${decimal(total % (60n * SECOND), 9)}s`;
}

export function formatMilliseconds(milliseconds: number): string {
  return formatDuration(Math.round(milliseconds * 1e6));
}

function decimal(value: bigint, places: number): string {
  const digits = String(value).padStart(places + 1, '0');
  return `${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0*$/, '');
}

/**
 * Parses a time limit in berth's own flags into milliseconds. It accepts a duration or, like compose, whole seconds.
 */
export function parseTimeLimit(text: string): number {
  const nanoseconds = parseDuration(/^\d+$/.test(text) ? `${text}s` : text);
  if (nanoseconds < 0) throw new BerthError('a time limit cannot be negative');
  return Number(nanoseconds) / 1e6;
}
