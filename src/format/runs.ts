/** Splits a list into runs, in each of which every item follows the one before it: neighbouring ports, say. */
export function runsOf<T>(items: readonly T[], follows: (previous: T, item: T) => boolean): { first: T; last: T }[] {
  const runs: { first: T; last: T }[] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && follows(run.last, item)) run.last = item;
    else runs.push({ first: item, last: item });
  }
  return runs;
}
