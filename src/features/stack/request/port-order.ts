/**
 * docker sorts a service's ports by their published number with an unstable sort, so ports that share a number (TCP and
 * UDP, or those that have none) end up in an order that depends on the whole list. The engine restarts the tasks when
 * that order changes. To let docker deploy after us, this sort has to leave equal ports exactly where docker's does.
 *
 * The algorithm is Orson Peters's pattern-defeating quicksort. Its thresholds are those that give docker's results.
 */

/** A list of at most this length gets a stable sort. */
const SHORT_LIST = 12;
/**
 * For a list of at least this length, more items are sampled for the pivot, and a few misplaced items are simply moved.
 */
const LONG_LIST = 50;
const MOST_MOVES = 5;

interface SortablePort {
  PublishedPort: number;
}

/** What earlier partitions have revealed about a part of the list. */
interface History {
  /** The number just before this part. No port in the part has a lower one. */
  floor: number;
  /** How many more unbalanced partitions are allowed before switching to heapsort. */
  budget: number;
  wasLopsided?: boolean;
  neededSwaps?: boolean;
}

const numberAt = (ports: readonly SortablePort[], at: number): number => ports[at]?.PublishedPort ?? 0;
const bitLength = (count: number): number => 32 - Math.clz32(count);

function swap(ports: SortablePort[], a: number, b: number): void {
  [ports[a], ports[b]] = [ports[b] as SortablePort, ports[a] as SortablePort];
}

export function inDockerOrder<T extends SortablePort>(ports: readonly T[]): T[] {
  return sorted([...ports], { floor: -1, budget: bitLength(ports.length) });
}

function sorted<T extends SortablePort>(ports: T[], { floor, budget, wasLopsided, neededSwaps }: History): T[] {
  if (ports.length <= SHORT_LIST) return ports.sort((a, b) => a.PublishedPort - b.PublishedPort);
  if (budget === 0) return sortedByHeap(ports);
  if (wasLopsided) shuffleMiddle(ports);
  const remaining = wasLopsided ? budget - 1 : budget;

  const { position, trend } = sample(ports);
  if (trend === 'falling') ports.reverse();
  if (trend && !wasLopsided && !neededSwaps && partialInsertionSort(ports)) return ports;
  swap(ports, 0, trend === 'falling' ? ports.length - 1 - position : position);
  const pivot = numberAt(ports, 0);

  if (pivot === floor) {
    const { boundary } = gather(ports, (number) => number === pivot);
    const rest = sorted(ports.slice(boundary), { floor, budget: remaining, wasLopsided, neededSwaps });
    return [...ports.slice(0, boundary), ...rest];
  }
  const { boundary, hasSwapped } = gather(ports, (number) => number < pivot);
  swap(ports, 0, boundary - 1);
  const [lower, upper] = [ports.slice(0, boundary - 1), ports.slice(boundary)];
  // Only the larger side inherits the outcome of this partition. The pivot counts as part of the upper side.
  const outcome = {
    wasLopsided: Math.min(lower.length, upper.length + 1) < ports.length >> 3,
    neededSwaps: hasSwapped,
  };
  const isUpperLarger = lower.length <= upper.length;
  return [
    ...sorted(lower, { floor, budget: remaining, ...(isUpperLarger ? {} : outcome) }),
    ...ports.slice(boundary - 1, boundary),
    ...sorted(upper, { floor: pivot, budget: remaining, ...(isUpperLarger ? outcome : {}) }),
  ];
}

/** Picks the median of the ports at the quartiles as the pivot, and tells whether the samples all rose or all fell. */
function sample(ports: readonly SortablePort[]): { position: number; trend?: 'rising' | 'falling' } {
  const triples: number[][] = [];
  const median = (positions: number[]): number => {
    triples.push(positions.map((at) => numberAt(ports, at)));
    return positions.toSorted((a, b) => numberAt(ports, a) - numberAt(ports, b))[1] ?? 0;
  };
  const isLong = ports.length >= LONG_LIST;
  const quartiles = [1, 2, 3].map((nth) => (ports.length >> 2) * nth);
  const position = median(isLong ? quartiles.map((at) => median([at - 1, at, at + 1])) : quartiles);
  if (triples.every(([a = 0, b = 0, c = 0]) => a <= b && b <= c)) return { position, trend: 'rising' };
  const isFalling = isLong && triples.every(([a = 0, b = 0, c = 0]) => a > b && b > c);
  return { position, trend: isFalling ? 'falling' : undefined };
}

/** Moves the matching ports to the front, by exchanging pairs from both ends. The first port stays in place. */
function gather(
  ports: SortablePort[],
  belongsInFront: (number: number) => boolean,
): { boundary: number; hasSwapped: boolean } {
  const positions = [...ports.keys()].slice(1);
  const fitting = positions.filter((at) => belongsInFront(numberAt(ports, at)));
  const boundary = fitting.length + 1;
  const misplaced = positions.filter((at) => at < boundary && !belongsInFront(numberAt(ports, at)));
  for (const [nth, at] of misplaced.entries()) swap(ports, at, fitting.at(-1 - nth) ?? at);
  return { boundary, hasSwapped: misplaced.length > 0 };
}

/** Tries to sort a nearly sorted list by moving a few ports. Returns whether that was enough. */
function partialInsertionSort(ports: SortablePort[]): boolean {
  const dropsAt = (at: number): boolean => at > 0 && at < ports.length && numberAt(ports, at) < numberAt(ports, at - 1);
  for (let [moves, from] = [0, 1]; moves < MOST_MOVES; moves++) {
    const drop = ports.findIndex((_, at) => at >= from && dropsAt(at));
    if (drop < 0) return true;
    if (ports.length < LONG_LIST) return false;
    for (let at = drop; dropsAt(at); at--) swap(ports, at, at - 1);
    for (let at = drop + 1; dropsAt(at); at++) swap(ports, at, at - 1);
    from = drop;
  }
  return false;
}

/** Exchanges the three ports around the middle with others, chosen by a xorshift sequence that starts at the length. */
function shuffleMiddle(ports: SortablePort[]): void {
  const { length } = ports;
  let state = BigInt(length);
  for (const offset of [-1, 0, 1]) {
    for (const shift of [13n, -7n, 17n]) state = BigInt.asUintN(64, state ^ (state << shift));
    swap(ports, (length >> 2) * 2 + offset, Number(BigInt.asUintN(bitLength(length), state)) % length);
  }
}

function sortedByHeap<T extends SortablePort>(ports: T[]): T[] {
  const sink = (parent: number, size: number): void => {
    const left = 2 * parent + 1;
    const child = left + 1 < size && numberAt(ports, left) < numberAt(ports, left + 1) ? left + 1 : left;
    if (child >= size || numberAt(ports, parent) >= numberAt(ports, child)) return;
    swap(ports, parent, child);
    sink(child, size);
  };
  for (let parent = ports.length >> 1; parent >= 0; parent--) sink(parent, ports.length);
  for (let size = ports.length - 1; size > 0; size--) {
    swap(ports, 0, size);
    sink(0, size);
  }
  return ports;
}
