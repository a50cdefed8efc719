import { isDeepStrictEqual } from 'node:util';

type Fields = Record<string, unknown>;

/** Lists that are one value, a command line, rather than a set of entries. */
const COMMAND_LINES = ['Entrypoint', 'Test'];

/** Makes in `target` the changes that lead from `before` to `after`. What neither of those knows stays as it is. */
export function applyDifference(target: object, before: object, after: object): void {
  const [fields, old, fresh] = [target, before, after] as [Fields, Fields, Fields];
  for (const key of new Set([...Object.keys(old), ...Object.keys(fresh)])) {
    if (isDeepStrictEqual(old[key], fresh[key])) continue;
    const value = COMMAND_LINES.includes(key) ? fresh[key] : changed(fields[key], old[key], fresh[key]);
    if (value === undefined) delete fields[key];
    else fields[key] = value;
  }
}

function changed(current: unknown, old: unknown, fresh: unknown): unknown {
  const sample = old ?? fresh;
  if (typeof sample !== 'object' || sample === null) return fresh;
  if (Array.isArray(sample)) {
    const [items, oldItems, freshItems] = [current, old, fresh].map((list) => (list ?? []) as unknown[]) as [
      unknown[],
      unknown[],
      unknown[],
    ];
    const lacking =
      (list: unknown[]) =>
      (item: unknown): boolean =>
        !list.some((other) => isDeepStrictEqual(item, other));
    const removed = oldItems.filter(lacking(freshItems));
    const kept = items.filter((item) => !removed.some((pattern) => matches(item, pattern)));
    const result = [...kept, ...freshItems.filter(lacking(oldItems))];
    return result.length > 0 ? result : fresh;
  }
  const fields = { ...(current as Fields | undefined) };
  applyDifference(fields, (old ?? {}) as Fields, (fresh ?? {}) as Fields);
  return Object.values(fields).some((value) => value !== undefined) ? fields : fresh;
}

/** Whether the item has all that the pattern has. It may have more: what no flag can say. */
function matches(item: unknown, pattern: unknown): boolean {
  if (typeof pattern !== 'object' || pattern === null)
    return (item || undefined) === (pattern || undefined) || (!pattern && isEmptyObject(item));
  return Object.entries(pattern).every(([key, value]) => matches((item as Fields | undefined)?.[key], value));
}

function isEmptyObject(value: unknown): boolean {
  return typeof value === 'object' && Object.keys(value ?? {}).length === 0;
}
