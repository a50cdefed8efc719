import { randomBytes } from 'node:crypto';
import { type FileHandle, open, statfs, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '../../base/errors.ts';
import { trackAllocation } from '../../base/garbage.ts';

const READ_BYTES = 256 * 1024;

/** A private temporary file. It is unlinked before anything is written, so not even SIGKILL leaves it behind. */
export class Spool {
  private constructor(private readonly file: FileHandle) {}

  /** Resolves to undefined if the folder cannot be written, or if the file would take over half of its free space. */
  static async create(expectedBytes: number): Promise<Spool | undefined> {
    const path = join(tmpdir(), `berth-send-${randomBytes(8).toString('hex')}`);
    let file: FileHandle | undefined;
    try {
      const { bavail, bsize } = await statfs(tmpdir());
      if (2 * expectedBytes > bavail * bsize) return undefined;
      file = await open(path, 'wx+', 0o600);
      await unlink(path);
      return new Spool(file);
    } catch {
      await file?.close();
      return undefined;
    }
  }

  /** Resolves to false if the write failed, for example because the disk is full. The copy is then useless. */
  append(chunk: Buffer): Promise<boolean> {
    return this.file.writeFile(chunk).then(
      () => true,
      () => false,
    );
  }

  async *replay(): AsyncGenerator<Buffer> {
    for (let position = 0; ; ) {
      const chunk = Buffer.allocUnsafe(READ_BYTES);
      const { bytesRead } = await this.file.read(chunk, 0, READ_BYTES, position).catch((error: unknown) => {
        throw fileError('read', `a temporary file in ${tmpdir()}`, error);
      });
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
