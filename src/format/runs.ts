export interface Run<T> {
  first: T;
  last: T;
}

/** Splits a list into runs, such as ranges of adjacent ports. An item that does not continue a run starts a new one. */
export function runsOf<T>(items: readonly T[], continues: (run: Run<T>, item: T) => boolean): Run<T>[] {
  const runs: Run<T>[] = [];
  for (const item of items) {
    const run = runs.at(-1);
    if (run && continues(run, item)) run.last = item;
    else runs.push({ first: item, last: item });
  }
  return runs;
}
