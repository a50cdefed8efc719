import { BerthError } from '../../base/errors.ts';
import { describeLimit, limits } from '../../base/limits.ts';
import { isStamp, STAMP_BYTES } from './stamp.ts';

/** Each check makes the engine search the log. After this many checks, the majority of the earlier results is used. */
const MOST_QUESTIONS = 20;

/** How far the engine's clock may be ahead of ours. */
const CLOCK_DIFFERENCE_MS = 24 * 60 * 60 * 1000;

const [NEWLINE, SPACE, ZONE] = [0x0a, 0x20, 0x5a];

/** Answers whether the log has an entry with this time. */
export type EntryCheck = (time: string) => Promise<boolean>;

/**
 * Splits the log of a container that has a terminal. That log has no frames, so an entry ends at a line break or at the
 * next entry's timestamp. A timestamp appears within a line after a piece of a long line, after a run that ended in the
 * middle of a line, and on Podman after any write. A program may also print such a timestamp itself, and that one must
 * stay in the text.
 */
export class TerminalSplitter {
  private rest: Buffer = Buffer.alloc(0);
  /** `rest` has been searched for timestamps up to this offset. */
  private searched = STAMP_BYTES;
  private readonly answers = { yes: 0, no: 0 };

  constructor(
    private readonly emit: (entry: Buffer) => void,
    private readonly hasEntryAt: EntryCheck,
  ) {}

  async push(chunk: Buffer): Promise<void> {
    this.rest = this.rest.length > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    for (;;) {
      const lineEnd = this.rest.indexOf(NEWLINE) + 1;
      const start = this.findStamp(lineEnd || this.rest.length);
      if (start !== undefined) {
        if (await this.beginsEntry(start, lineEnd)) this.take(start);
      } else if (lineEnd > 0) this.take(lineEnd);
      else break;
    }
    if (this.rest.length > limits.logLineBytes)
      throw new BerthError(`a log entry is larger than ${describeLimit(limits.logLineBytes)}`);
  }

  end(): void {
    if (this.rest.length > 0) this.take(this.rest.length);
  }

  private take(length: number): void {
    this.emit(this.rest.subarray(0, length));
    this.rest = this.rest.subarray(length);
    this.searched = STAMP_BYTES;
  }

  /** Finds the start of the next text that looks like a timestamp and ends before `limit`. */
  private findStamp(limit: number): number | undefined {
    const { rest } = this;
    for (let at = rest.indexOf(ZONE, this.searched); at >= 0 && at + 1 < limit; at = rest.indexOf(ZONE, at + 1)) {
      this.searched = at + 1;
      const start = at + 2 - STAMP_BYTES;
      if (rest[at + 1] === SPACE && start >= STAMP_BYTES && isStamp(this.timeAt(start))) return start;
    }
    return undefined;
  }

  private async beginsEntry(start: number, lineEnd: number): Promise<boolean> {
    const [time, current] = [this.timeAt(start), this.timeAt(0)];
    // The pieces of a long line share one time, and a program cannot know that time to the nanosecond.
    if (time === current) return true;
    // Entries are in order of time, which rules out nearly every timestamp that a program prints.
    const next = lineEnd > 0 ? this.timeAt(lineEnd) : '';
    if (time < current || (isStamp(next) && next >= current && time > next)) return false;
    const { answers } = this;
    if (answers.yes + answers.no >= MOST_QUESTIONS)
      return answers.yes >= answers.no && Date.parse(time) < Date.now() + CLOCK_DIFFERENCE_MS;
    const isEntry = await this.hasEntryAt(time);
    answers[isEntry ? 'yes' : 'no']++;
    return isEntry;
  }

  private timeAt(offset: number): string {
    return this.rest.toString('latin1', offset, offset + STAMP_BYTES - 1);
  }
}
