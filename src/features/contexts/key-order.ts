import { compareText } from '../../base/text.ts';

/** docker keeps a context's metadata and endpoints in Go maps, so it prints their keys sorted at every level. */
export function withSortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedKeys);
  if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const entries = Object.entries(value).sort(([a], [b]) => compareText(a, b));
  return Object.fromEntries(entries.map(([key, member]) => [key, withSortedKeys(member)]));
}
