import { noteBuffers } from '../base/garbage.ts';

const HIGH_WATER_BYTES = 512 * 1024;
const LARGE_CHUNK_BYTES = 8 * 1024;

/**
 * A reply's bytes on their way from the socket to whoever iterates. What arrived before a failure is delivered before the failure is thrown.
 */
export class Body implements AsyncIterable<Buffer> {
  /** Called before each wait for more, with the bytes handed over since the last. */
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

  /** Hangs up, unless the reply is already whole. Iteration then ends without an error. */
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

  /** Small chunks are joined. A large one goes as it is, since copying it would cost more than it saves. */
  private take(): Buffer {
    const firstLarge = this.chunks.findIndex(({ length }) => length >= LARGE_CHUNK_BYTES);
    const taken = this.chunks.splice(0, firstLarge < 0 ? this.chunks.length : Math.max(firstLarge, 1));
    const chunk = (taken.length === 1 && taken[0]) || Buffer.concat(taken);
    this.size -= chunk.length;
    noteBuffers(chunk.length);
    // Each resumption has undici read on from the socket. Any sooner, it would read faster than it can hand over.
    if (this.isPaused && this.size === 0 && !this.outcome) {
      this.isPaused = false;
      this.source.resume();
    }
    return chunk;
  }
}

/** Collects at most `limit` bytes, and says whether that was all. */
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
