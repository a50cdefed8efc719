import { fstatSync, lstatSync, readdirSync, type Stats, statSync } from 'node:fs';

interface Descriptor {
  number: number;
  stats: Stats;
}

/**
 * The `stdio` of a child that is to have every descriptor that we were started with, each under its own number.
 * Node has marked them all close-on-exec, like its own, so the two are told apart by their kind.
 */
export function inheritedStdio(): (number | 'ignore')[] {
  const open = process.platform === 'win32' ? [] : openDescriptors();
  // Node's first descriptor is its event queue, which took the lowest number that was free.
  const firstOwn = open.find(({ stats }) => isEventQueue(stats))?.number ?? Infinity;
  const later = open.filter(({ number }) => number >= firstOwn);
  const inherited = [0, 1, 2];
  for (const descriptor of open) {
    if (descriptor.number < firstOwn || !isOurs(descriptor, later, open)) inherited.push(descriptor.number);
  }
  return Array.from({ length: Math.max(...inherited) + 1 }, (_, at) => (inherited.includes(at) ? at : 'ignore'));
}

/** `later` are those from Node's first on. */
function isOurs({ stats }: Descriptor, later: readonly Descriptor[], all: readonly Descriptor[]): boolean {
  const copies = later.filter((other) => isSame(other.stats, stats));
  // Node keeps one in reserve.
  if (isSame(stats, statSync('/dev/null'))) return copies.length === 1;
  if (isEventQueue(stats)) return true;
  if (all.some((other) => !later.includes(other) && isSame(other.stats, stats))) return false;
  return stats.isSocket() || (stats.isFIFO() && hasBothEnds(copies));
}

/**
 * Node holds both ends of each of its pipes. The mode of a descriptor's entry says which way it is open.
 * On macOS the two ends cannot be matched, so a child gets Node's pipes as well, which is better than losing the user's.
 */
function hasBothEnds(copies: readonly Descriptor[]): boolean {
  return new Set(copies.map(({ number }) => lstatSync(`/dev/fd/${number}`).mode)).size > 1;
}

/** On Linux it has no file type, and on macOS it is a FIFO with no permissions. */
function isEventQueue(stats: Stats): boolean {
  return (stats.mode & 0o170000) === 0 || (stats.isFIFO() && (stats.mode & 0o777) === 0);
}

function isSame(one: Stats, other: Stats): boolean {
  return one.dev === other.dev && one.ino === other.ino;
}

/** In ascending order. There are none on a system that does not list them. */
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
