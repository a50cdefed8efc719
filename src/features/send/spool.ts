import { randomBytes } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BerthError, messageOf } from '../../base/errors.ts';
import { trackAllocation } from '../../base/garbage.ts';

const READ_BYTES = 256 * 1024;

/** A private temporary file. It is unlinked before anything is written, so not even SIGKILL leaves it behind. */
export class Spool {
  private constructor(private readonly file: FileHandle) {}

  static async create(): Promise<Spool> {
    const path = join(tmpdir(), `berth-send-${randomBytes(8).toString('hex')}`);
    const file = await open(path, 'wx+', 0o600).catch(explain);
    await unlink(path).catch((error: unknown) => file.close().then(() => explain(error)));
    return new Spool(file);
  }

  /** Passes a stream through, and keeps a copy. */
  async *record(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      await this.file.writeFile(chunk).catch(explain);
      yield chunk;
    }
  }

  async *replay(): AsyncGenerator<Buffer> {
    for (let position = 0; ; ) {
      const chunk = Buffer.allocUnsafe(READ_BYTES);
      const { bytesRead } = await this.file.read(chunk, 0, READ_BYTES, position).catch(explain);
      if (bytesRead === 0) return;
      position += bytesRead;
      trackAllocation(READ_BYTES);
      yield chunk.subarray(0, bytesRead);
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

function explain(cause: unknown): never {
  const advice = 'Set TMPDIR to a folder with room for the image.';
  throw new BerthError(`cannot keep a temporary copy in ${tmpdir()}: ${messageOf(cause)}. ${advice}`, { cause });
}
