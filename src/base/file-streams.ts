import { closeSync, constants, createReadStream, createWriteStream, openSync, readSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { promisify } from 'node:util';
import { abortable, sleep } from './concurrency.ts';
import { attempt, BerthError, errorCode, fileError } from './errors.ts';
import { trackAllocation } from './garbage.ts';
import { statIfPresent } from './paths.ts';
import { systemPath } from './raw-names.ts';

/**
 * A path may be a FIFO, whose other end can make us wait forever. A thread stuck in a system call would prevent the
 * process from exiting. So a FIFO is opened in non-blocking mode, and the event loop handles it like a socket.
 */

export type FileContent = string | Uint8Array | AsyncIterable<Uint8Array>;

const READ_BYTES = 128 * 1024;
const READER_POLL_MS = 20;

export function piecesOf(content: FileContent): Iterable<string | Uint8Array> | AsyncIterable<Uint8Array> {
  return typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
}

/** Opens the file immediately, so that a wrong name is reported before anything is sent. */
export function readChunks(path: string, signal: AbortSignal): AsyncIterable<Buffer> {
  const stats = statIfPresent(path);
  if (stats?.isFile() && stats.size > READ_BYTES) {
    const descriptor = attempt('open', path, () => openSync(systemPath(path), 'r'));
    return readFromDisk(descriptor, path, signal);
  }
  const stream = attempt('open', path, () => openForReading(path)).on('error', () => {});
  return (async function* () {
    const chunks: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
    try {
      for (;;) {
        const { value, done } = await abortable(chunks.next(), signal);
        if (done) return;
        trackAllocation(value.length);
        yield value;
      }
    } catch (error) {
      throw fileError('read', path, error);
    } finally {
      stream.destroy();
    }
  })();
}

/** A large regular file is on a disk, so reads return quickly. Using the thread pool would cost about 50% more. */
async function* readFromDisk(descriptor: number, path: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(READ_BYTES);
      const length = attempt('read', path, () => readSync(descriptor, chunk));
      if (length === 0) return;
      trackAllocation(chunk.length);
      yield chunk.subarray(0, length);
      // Yield to the event loop. Otherwise a fast reader would prevent signal handlers from running.
      await new Promise((resolve) => setImmediate(resolve));
      signal.throwIfAborted();
    }
  } finally {
    closeSync(descriptor);
  }
}

function openForReading(path: string): Readable {
  if (!statIfPresent(path)?.isFIFO())
    return createReadStream('', { fd: openSync(systemPath(path), 'r'), highWaterMark: READ_BYTES });
  // Only Linux reports the end of a FIFO to the event loop. On other systems a thread has to wait for it.
  if (process.platform !== 'linux') return createReadStream(systemPath(path));
  const fd = openSync(systemPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
  return new (process.getBuiltinModule('node:net').Socket)({ fd, readable: true, writable: false });
}

/** Whether a path names an open descriptor, which may refer to any kind of file. */
export function namesDescriptor(path: string): boolean {
  return /^\/(dev\/std(out|err)|(dev|proc\/[^/]+)\/fd\/\d+)$/.test(path);
}

/** Writes to the path in place, like the shell's ">". If the path names a descriptor of a regular file, it appends. */
export async function writeInPlace(
  path: string,
  content: FileContent,
  { signal = new AbortController().signal, refusesTerminal = false } = {},
): Promise<void> {
  const stream = (await openForWriting(path, signal, refusesTerminal)).on('error', () => {});
  const write = promisify<string | Uint8Array, void>((piece, done) => stream.write(piece, (error) => done(error)));
  try {
    for await (const piece of piecesOf(content)) await abortable(write(piece), signal);
  } catch (error) {
    throw fileError('write', path, error);
  } finally {
    stream.destroy();
  }
}

async function openForWriting(path: string, signal: AbortSignal, refusesTerminal: boolean): Promise<Writable> {
  while (statIfPresent(path)?.isFIFO()) {
    try {
      const fd = openSync(systemPath(path), constants.O_WRONLY | constants.O_NONBLOCK);
      return new (process.getBuiltinModule('node:net').Socket)({ fd, readable: false, writable: true });
    } catch (error) {
      // ENXIO means that the FIFO has no reader yet.
      if (errorCode(error) !== 'ENXIO') throw fileError('open', path, error);
      await sleep(READER_POLL_MS, signal);
    }
  }
  const appends = namesDescriptor(path) && statIfPresent(path)?.isFile();
  const fd = attempt('open', path, () => openSync(systemPath(path), appends ? 'a' : 'w'));
  if (!refusesTerminal || !process.getBuiltinModule('node:tty').isatty(fd)) return createWriteStream('', { fd });
  closeSync(fd);
  throw new BerthError(`cowardly refusing to save to a terminal: ${path}`);
}
