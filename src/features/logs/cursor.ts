import type { StreamName } from '../../streams/stdcopy.ts';
import type { LogRecord } from './records.ts';

/**
 * Remembers how far a log has been shown, so that it can be asked for again with no line lost or repeated.
 * Times rise within a stream but not quite across the two, so each stream has its own mark.
 */
export class LogCursor {
  /** The latest time shown, and how many entries had it. */
  private readonly marks = new Map<StreamName, { time: string; count: number }>();
  /** What came before the first entry was left out on purpose, by --tail or --since. */
  private floor: string | undefined;

  advance({ stream, time }: LogRecord): void {
    const mark = this.marks.get(stream);
    this.floor ??= time;
    if (mark?.time === time) mark.count++;
    else this.marks.set(stream, { time, count: 1 });
  }

  /** A `since` that is safely before the first entry not yet shown. Undefined while none has been shown. */
  get since(): string | undefined {
    const latest = [...this.marks.values()]
      .map(({ time }) => time)
      .sort()
      .at(-1);
    return latest && String(Date.parse(`${latest.slice(0, 19)}Z`) / 1000 - 1);
  }

  /** Makes the test for one more reading: it is false for the entries that have been shown. */
  newEntries(): (record: LogRecord) => boolean {
    const replaying = new Map<StreamName, { time: string; count: number }>();
    for (const stream of ['stdout', 'stderr'] as const)
      replaying.set(stream, { time: this.floor ?? '', count: 0, ...this.marks.get(stream) });
    return ({ stream, time }) => {
      const mark = replaying.get(stream);
      if (mark && (time < mark.time || (time === mark.time && mark.count-- > 0))) return false;
      // From here on everything is new, even if the engine's clock is set back.
      replaying.delete(stream);
      return true;
    };
  }
}
