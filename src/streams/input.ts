import { abortable } from '../base/concurrency.ts';
import { errorCode, fileError } from '../base/errors.ts';
import { trackAllocation } from '../base/garbage.ts';
import { readWhole } from '../base/small-file.ts';
import { isTerminal } from './output.ts';

/** Stdin, opened only when it is read. */
export class Input {
  private source: AsyncIterator<Buffer> | undefined;
  private readAhead: Buffer | undefined;

  constructor(private readonly signal: AbortSignal) {}

  get isTerminal(): boolean {
    return isTerminal(0);
  }

  /** Yields the rest of stdin. If the loop ends early, the unread input remains available to the next reader. */
  async *chunks(): AsyncGenerator<Buffer> {
    for (let chunk = await this.read(); chunk; chunk = await this.read()) yield chunk;
  }

  readAll(): Promise<Buffer> {
    return readWhole(this.chunks(), 'stdin');
  }

  /** Reads the next line, without its line ending. Returns "" at the end of input. */
  async readLine(): Promise<string> {
    return (await readWhole(this.lineChunks(), 'a line of stdin')).toString().replace(/\r$/, '');
  }

  private async *lineChunks(): AsyncGenerator<Buffer> {
    for await (const chunk of this.chunks()) {
      const end = chunk.indexOf('\n');
      yield end < 0 ? chunk : chunk.subarray(0, end);
      if (end < 0) continue;
      if (end + 1 < chunk.length) this.readAhead = chunk.subarray(end + 1);
      return;
    }
  }

  private async read(): Promise<Buffer | undefined> {
    const { readAhead } = this;
    this.readAhead = undefined;
    if (readAhead) return readAhead;
    try {
      this.source ??= (await import('./stdin-source.ts')).openStdin()[Symbol.asyncIterator]();
      const { value } = await abortable(this.source.next(), this.signal);
      trackAllocation(value?.length ?? 0);
      return value;
    } catch (error) {
      // nohup makes stdin unreadable. Treat that as empty input.
      if (errorCode(error) === 'EBADF') return undefined;
      throw fileError('read', '/dev/stdin', error);
    }
  }
}
