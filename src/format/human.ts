import type { Int64 } from '../base/json.ts';
import { compareText } from '../base/text.ts';
import { general } from './go/print-scalar.ts';

function scaled(bytes: Int64, base: number, units: readonly string[], digits: number): string {
  let amount = Number(bytes);
  let unit = 0;
  for (; amount >= base && unit < units.length - 1; unit++) amount /= base;
  return `${amount < 0 ? '-' : ''}${general(Math.abs(amount), digits)}${units[unit]}`;
}

/** Formats a size in powers of 1000, such as "1.234MB". Most tables use three digits. */
export function decimalSize(bytes: Int64, digits = 4): string {
  return scaled(bytes, 1000, ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'], digits);
}

/** Formats a size in powers of 1024, such as "1.5GiB". */
export function binarySize(bytes: Int64): string {
  return scaled(bytes, 1024, ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'], 4);
}

/** Formats a duration roughly, such as "About a minute" or "3 weeks". */
export function roughDuration(seconds: number): string {
  const whole = Math.trunc(seconds);
  const hours = Math.trunc(seconds / 3600 + 0.5);
  const days = Math.trunc(hours / 24);
  if (whole < 1) return 'Less than a second';
  if (whole < 60) return whole === 1 ? '1 second' : `${whole} seconds`;
  if (whole < 3600) return whole < 120 ? 'About a minute' : `${Math.trunc(whole / 60)} minutes`;
  if (hours < 48) return hours === 1 ? 'About an hour' : `${hours} hours`;
  if (days < 14) return `${days} days`;
  if (days < 60) return `${Math.trunc(days / 7)} weeks`;
  if (days < 730) return `${Math.trunc(days / 30)} months`;
  return `${Math.trunc(seconds / 3600 / 24 / 365)} years`;
}

/** Accepts a Unix time in seconds, or the engine's RFC 3339 text. */
export function ago(time: number | string): string {
  return `${roughDuration(Date.now() / 1000 - (typeof time === 'number' ? time : Date.parse(time) / 1000))} ago`;
}

/** The first 12 characters of an ID, without its "sha256:". */
export function shortId(id: string): string {
  return id.slice(id.indexOf(':') + 1).slice(0, 12);
}

export function joinLabels(labels: Record<string, string> | null | undefined): string {
  return Object.entries(labels ?? {})
    .map(([key, value]) => `${key}=${value}`)
    .sort()
    .join(',');
}

/** Orders "web9" before "web10". */
export function compareNaturally(a: string, b: string): number {
  const [left, right] = [a.match(/\d+|\D/g) ?? [], b.match(/\d+|\D/g) ?? []];
  for (const [at, x] of left.entries()) {
    const y = right[at];
    if (y === undefined) return 1;
    if (x === y) continue;
    const [xIsNumber, yIsNumber] = [/\d/.test(x), /\d/.test(y)];
    if (xIsNumber && yIsNumber) return Number(BigInt(x) - BigInt(y)) || x.length - y.length;
    return xIsNumber ? -1 : yIsNumber ? 1 : compareText(x, y);
  }
  return left.length - right.length;
}

export function sortedByName<T>(items: readonly T[], nameOf: (item: T) => string): T[] {
  return items.toSorted((a, b) => compareNaturally(nameOf(a), nameOf(b)));
}
