import { fstatSync, lstatSync, readdirSync, type Stats, statSync } from 'node:fs';

interface Descriptor {
  number: number;
  stats: Stats;
}

/**
 * Returns the `stdio` option that passes every descriptor we inherited to a child, under the same number. Node marks
 * inherited descriptors close-on-exec, like its own, so we have to distinguish the two by file type.
 */
export function inheritedStdio(): (number | 'ignore')[] {
  const open = process.platform === 'win32' ? [] : openDescriptors();
  // The first descriptor that Node opens is its event queue, which gets the lowest free number.
  const firstOwn = open.find(({ stats }) => isEventQueue(stats))?.number ?? Infinity;
  const later = open.filter(({ number }) => number >= firstOwn);
  const inherited = [0, 1, 2];
  for (const descriptor of open) {
    if (descriptor.number < firstOwn || !isOurs(descriptor, later, open)) inherited.push(descriptor.number);
  }
  return Array.from({ length: Math.max(...inherited) + 1 }, (_, at) => (inherited.includes(at) ? at : 'ignore'));
}

/** `later` holds Node's first descriptor and all higher ones. */
function isOurs({ stats }: Descriptor, later: readonly Descriptor[], all: readonly Descriptor[]): boolean {
  const copies = later.filter((other) => isSame(other.stats, stats));
  // Node keeps one descriptor for /dev/null in reserve.
  if (isSame(stats, statSync('/dev/null'))) return copies.length === 1;
  if (isEventQueue(stats)) return true;
  if (all.some((other) => !later.includes(other) && isSame(other.stats, stats))) return false;
  return stats.isSocket() || (stats.isFIFO() && hasBothEnds(copies));
}

/**
 * Node holds both ends of each of its own pipes. The mode of an entry in /dev/fd shows which end it is. On macOS the
 * two ends cannot be matched, so a child also gets Node's pipes. That is better than losing the user's pipes.
 */
function hasBothEnds(copies: readonly Descriptor[]): boolean {
  return new Set(copies.map(({ number }) => lstatSync(`/dev/fd/${number}`).mode)).size > 1;
}

/** An event queue has no file type on Linux. On macOS it is a FIFO with no permissions. */
function isEventQueue(stats: Stats): boolean {
  return (stats.mode & 0o170000) === 0 || (stats.isFIFO() && (stats.mode & 0o777) === 0);
}

function isSame(one: Stats, other: Stats): boolean {
  return one.dev === other.dev && one.ino === other.ino;
}

/** Returns the descriptors in ascending order, or an empty list on a system that does not list them. */
function openDescriptors(): Descriptor[] {
  const numbers = orNone(() => readdirSync('/dev/fd').map(Number)).sort((a, b) => a - b);
  return numbers.flatMap((number) => orNone(() => [{ number, stats: fstatSync(number) }]));
}

function orNone<T>(list: () => T[]): T[] {
  try {
    return list();
  } catch {
    return [];
  }
}
