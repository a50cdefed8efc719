import { BerthError } from '../../base/errors.ts';
import type { LogQuery } from '../../engine/containers.ts';
import type { Container } from '../../engine/types/container.ts';
import { LogCursor } from './cursor.ts';
import type { MergeSource } from './merge.ts';
import type { LogPrinter, LogWriter } from './printer.ts';
import { type LogRecord, readRecords } from './records.ts';
import type { LogReader } from './source.ts';
import { rangeAround } from './stamp.ts';

export interface FeedSettings {
  read: LogReader;
  printer: LogPrinter;
  query: LogQuery;
  /** Handles one container's failure, so that the other containers can continue. */
  onError(error: unknown, container: Container): void;
}

/** One container's log. It may be read several times, but each entry is shown only once. */
export class Feed {
  private readonly cursor = new LogCursor();
  private readonly writer: LogWriter;
  private following: Promise<void> | undefined;
  private mayHaveMore = false;
  private isUnreadable = false;

  constructor(
    private readonly container: Container,
    name: string,
    private readonly settings: FeedSettings,
  ) {
    this.writer = settings.printer.writerFor(name);
  }

  /** The entries that the container has logged so far. */
  past(): MergeSource {
    const { query } = this.settings;
    // With --tail 0, the last entry is still needed as the position to follow from.
    const showsNothing = Number.parseInt(query.tail ?? '', 10) === 0;
    return {
      batches: this.batches({ ...query, follow: false, tail: showsNothing ? '1' : query.tail }),
      take: (record) => (showsNothing ? this.cursor.advance(record) : this.show(record)),
      finish: () => (query.follow && this.container.State.Running ? undefined : this.writer.finishLines()),
    };
  }

  /**
   * Follows the log until the container stops. If it is called again meanwhile, it reads the log once more afterwards.
   */
  follow(): Promise<void> {
    if (this.isUnreadable) return Promise.resolve();
    this.mayHaveMore = true;
    this.following ??= this.followWhileNeeded();
    return this.following;
  }

  private async followWhileNeeded(): Promise<void> {
    const { query, printer } = this.settings;
    while (this.mayHaveMore && !this.isUnreadable) {
      this.mayHaveMore = false;
      const isNew = this.cursor.newEntries();
      for await (const batch of this.batches({
        ...query,
        follow: true,
        tail: 'all',
        since: this.cursor.since ?? query.since,
      })) {
        for (const record of batch) if (isNew(record)) this.show(record);
        await printer.flush();
      }
      this.writer.finishLines();
      await printer.flush();
    }
    this.following = undefined;
  }

  private show(record: LogRecord): void {
    this.cursor.advance(record);
    this.writer.write(record);
  }

  private async hasEntryAt(time: string): Promise<boolean> {
    const range = rangeAround(time);
    if (!range) return false;
    try {
      for await (const chunk of this.settings.read(this.container, { ...range, tail: 'all', timestamps: true }))
        if (chunk.length > 0) return true;
      return false;
    } catch (error) {
      if (!(error instanceof BerthError)) throw error;
      // The container may be gone by now. A timestamp that fits between its neighbours most likely came from the
      // engine.
      return true;
    }
  }

  private async *batches(query: LogQuery): AsyncGenerator<LogRecord[]> {
    const { read, onError } = this.settings;
    try {
      const log = read(this.container, { ...query, timestamps: true });
      yield* readRecords(log, this.container.Config.Tty, query.details ?? false, (time) => this.hasEntryAt(time));
    } catch (error) {
      this.isUnreadable = true;
      onError(error, this.container);
    }
  }
}
