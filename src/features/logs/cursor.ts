import type { StreamName } from '../../streams/stdcopy.ts';
import type { LogRecord } from './records.ts';

/**
 * Tracks how much of a log has been shown, so that it can be read again without losing or repeating a line. Times
 * increase within a stream, but not strictly across the two streams, so each stream has its own position.
 */
export class LogCursor {
  /** For each stream, the latest time shown and the number of entries with that time. */
  private readonly marks = new Map<StreamName, { time: string; count: number }>();
  /** The time of the first entry shown. Earlier entries were omitted on purpose, by --tail or --since. */
  private floor: string | undefined;

  advance({ stream, time }: LogRecord): void {
    const mark = this.marks.get(stream);
    this.floor ??= time;
    if (mark?.time === time) mark.count++;
    else this.marks.set(stream, { time, count: 1 });
  }

  /** A `since` value that is safely before the first entry not yet shown. Undefined if nothing has been shown. */
  get since(): string | undefined {
    const latest = [...this.marks.values()]
      .map(({ time }) => time)
      .sort()
      .at(-1);
    return latest && String(Date.parse(`${latest.slice(0, 19)}Z`) / 1000 - 1);
  }

  /** Returns a filter for the next read of the log. It rejects the entries that have already been shown. */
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
