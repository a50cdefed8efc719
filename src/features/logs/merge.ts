import type { LogRecord } from './records.ts';

export interface MergeSource {
  batches: AsyncIterator<LogRecord[]>;
  take(record: LogRecord): void;
  /** Called when the source has no more entries. */
  finish(): void;
}

interface Head {
  source: MergeSource;
  batch: LogRecord[];
  at: number;
}

/** Delivers the entries of several logs in time order, holding one batch of each. `flush` runs before each wait. */
export async function mergeByTime(sources: readonly MergeSource[], flush: () => Promise<void>): Promise<void> {
  const refill = async (head: Head): Promise<boolean> => {
    while (head.at >= head.batch.length) {
      const next = await head.source.batches.next();
      if (next.done) {
        head.source.finish();
        return false;
      }
      head.batch = next.value;
      head.at = 0;
    }
    return true;
  };
  const timeOf = ({ batch, at }: Head): string => batch[at]?.time ?? '';

  const all: Head[] = sources.map((source) => ({ source, batch: [], at: 0 }));
  const filled = await Promise.all(all.map(refill));
  let heads = all.filter((_, index) => filled[index]);
  while (heads.length > 0) {
    const earliest = heads.reduce((best, head) => (timeOf(head) < timeOf(best) ? head : best));
    earliest.source.take(earliest.batch[earliest.at++] as LogRecord);
    if (earliest.at < earliest.batch.length) continue;
    await flush();
    if (!(await refill(earliest))) heads = heads.filter((head) => head !== earliest);
  }
  await flush();
}
