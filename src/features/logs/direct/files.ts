import { closeSync, createReadStream, fstatSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorCode, fileError } from '../../../base/errors.ts';

/** This is small enough that a block is discarded before the garbage collector treats it as long-lived. */
const READ_BYTES = 64 * 1024;

/** An open log file, with the size that it had when it was opened. The engine may rename or delete it afterwards. */
export class LogFile {
  readonly size: number;
  readonly inode: number;
  private readonly descriptor: number;

  constructor(readonly path: string) {
    this.descriptor = openSync(path, 'r');
    ({ size: this.size, ino: this.inode } = fstatSync(this.descriptor));
  }

  get isCompressed(): boolean {
    return this.path.endsWith('.gz');
  }

  get endsInMidLine(): boolean {
    return !this.isCompressed && this.size > 0 && this.read(this.size - 1, this.size)[0] !== 10;
  }

  read(start: number, end: number): Buffer {
    const block = Buffer.allocUnsafe(Math.max(0, Math.min(end, this.size) - start));
    try {
      return block.subarray(0, readSync(this.descriptor, block, 0, block.length, start));
    } catch (error) {
      throw fileError('read', this.path, error);
    }
  }

  /** Yields the file's text from an offset. In a compressed file, the offset counts decompressed bytes. */
  async *text(from = 0): AsyncGenerator<Buffer> {
    if (!this.isCompressed) {
      for (let at = from; at < this.size; at += READ_BYTES) yield this.read(at, at + READ_BYTES);
      return;
    }
    const { createGunzip } = await import('node:zlib');
    const gunzip = createGunzip({ chunkSize: READ_BYTES });
    const stored = createReadStream('', { fd: this.descriptor, start: 0, autoClose: false });
    let toSkip = from;
    try {
      for await (const chunk of stored.on('error', (error) => gunzip.destroy(error)).pipe(gunzip)) {
        if (chunk.length > toSkip) yield chunk.subarray(toSkip);
        toSkip = Math.max(0, toSkip - chunk.length);
      }
    } catch (error) {
      throw fileError('read', this.path, new Error((error as Error).message));
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/**
 * Lists a log's files, oldest first. Like the engine, it ignores files beyond the max-file option. While a file is
 * being compressed, both forms exist and only the plain one is complete.
 */
function listFiles(path: string, maxFiles: number): string[] {
  const current = basename(path);
  const names = readdirSync(dirname(path)).filter(
    (name) => name.startsWith(current) && /^(\.[1-9]\d*(\.gz)?)?$/.test(name.slice(current.length)),
  );
  const age = (name: string): number => Number.parseInt(name.slice(current.length + 1), 10) || 0;
  const whole = names.filter(
    (name) => age(name) < maxFiles && !(name.endsWith('.gz') && names.includes(name.slice(0, -3))),
  );
  return whole.sort((a, b) => age(b) - age(a)).map((name) => join(dirname(path), name));
}

/** Opens a consistent snapshot of all of a log's files. Returns undefined if the log was rotated meanwhile. */
export function openSnapshot(path: string, maxFiles: number): LogFile[] | undefined {
  const files: LogFile[] = [];
  const paths = listFiles(path, maxFiles);
  try {
    for (const name of paths) files.push(new LogFile(name));
    const isSteady =
      listFiles(path, maxFiles).join() === paths.join() &&
      files.every((file) => statSync(file.path).ino === file.inode);
    if (isSteady && paths.at(-1) === path) return files.splice(0);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
  } finally {
    for (const file of files) file.close();
  }
  return undefined;
}
