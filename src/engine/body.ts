import { trackAllocation } from '../base/garbage.ts';

const HIGH_WATER_BYTES = 512 * 1024;
const LARGE_CHUNK_BYTES = 8 * 1024;

/**
 * Buffers a response body between the socket and its reader. Data that arrived before a failure is delivered before the
 * error is thrown.
 */
export class Body implements AsyncIterable<Buffer> {
  /** Called before each wait for more data, with the number of bytes delivered since the previous wait. */
  onDrained?: (bytes: number) => void;
  private chunks: Buffer[] = [];
  private size = 0;
  private isPaused = false;
  private outcome: { error?: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly source: { resume(): void; cancel(): void }) {}

  /** Returns false when the source should pause. */
  push(chunk: Buffer): boolean {
    this.chunks.push(chunk);
    this.size += chunk.length;
    this.wake?.();
    this.isPaused ||= this.size >= HIGH_WATER_BYTES;
    return !this.isPaused;
  }

  finish(error?: unknown): void {
    this.outcome ??= { error };
    this.wake?.();
  }

  /** Closes the connection, unless the response is already complete. Iteration then ends without an error. */
  cancel(): void {
    if (this.outcome) return;
    this.finish();
    this.source.cancel();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Buffer> {
    let taken = 0;
    try {
      while (this.size > 0 || !this.outcome) {
        if (this.size > 0) {
          const chunk = this.take();
          taken += chunk.length;
          yield chunk;
        } else {
          this.onDrained?.(taken);
          taken = 0;
          await new Promise<void>((resolve) => this.sleepUntilWoken(resolve));
        }
      }
      if (this.outcome.error) throw this.outcome.error;
    } finally {
      this.cancel();
    }
  }

  private sleepUntilWoken(resolve: () => void): void {
    this.wake = () => {
      this.wake = undefined;
      resolve();
    };
  }

  /** Joins small chunks. A large chunk is returned as it is, because copying it would cost more than it saves. */
  private take(): Buffer {
    const firstLarge = this.chunks.findIndex(({ length }) => length >= LARGE_CHUNK_BYTES);
    const taken = this.chunks.splice(0, firstLarge < 0 ? this.chunks.length : Math.max(firstLarge, 1));
    const chunk = (taken.length === 1 && taken[0]) || Buffer.concat(taken);
    this.size -= chunk.length;
    trackAllocation(chunk.length);
    // Resume only when the buffer is empty. Each resume makes undici read more, and it would outrun the reader.
    if (this.isPaused && this.size === 0 && !this.outcome) {
      this.isPaused = false;
      this.source.resume();
    }
    return chunk;
  }
}

/** Collects at most `limit` bytes, and reports whether that was the whole body. */
export async function collect(body: AsyncIterable<Buffer>, limit: number): Promise<{ text: string; whole: boolean }> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit) break;
  }
  return { text: Buffer.concat(chunks, Math.min(size, limit)).toString(), whole: size <= limit };
}
