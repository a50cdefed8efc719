import { constants, fstatSync, openSync, read } from 'node:fs';
import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import { errorCode } from '../base/errors.ts';
import { isTerminal } from './output.ts';

/** Larger reads than Node's own make a redirected file markedly faster. */
const FILE_CHUNK_BYTES = 512 * 1024;
const PIPE_CHUNK_BYTES = 64 * 1024;

/**
 * The bytes of stdin, whatever it is. process.stdin would take what it does not know for empty, and would make a pipe
 * that we share with others non-blocking. What may wait for ever is not read on a thread, which exiting waits for.
 */
export function openStdin(): AsyncIterable<Buffer> {
  const stats = fstatSync(0);
  if (stats.isFile()) return readOnThread(0, FILE_CHUNK_BYTES);
  if (process.platform === 'win32' || isTerminal(0)) return process.stdin;
  // On macOS the event loop never learns of the end of a FIFO that has a name.
  if (stats.isFIFO() && process.platform === 'darwin' && stats.nlink > 0) return readOnThread(0, PIPE_CHUNK_BYTES);
  if (stats.isFIFO()) return readPipe();
  return stats.isSocket() ? readShared() : readOnThread(0, FILE_CHUNK_BYTES);
}

async function* readOnThread(descriptor: number, chunkBytes: number): AsyncGenerator<Buffer> {
  while (true) {
    const buffer = Buffer.allocUnsafe(chunkBytes);
    const { bytesRead } = await promisify(read)(descriptor, buffer, 0, chunkBytes, null);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Linux can open a pipe a second time, with flags that are ours alone. */
async function* readPipe(): AsyncGenerator<Buffer> {
  const descriptor = reopenPipe();
  if (descriptor === undefined) return yield* readShared();
  try {
    // A FIFO whose writer left before we opened it never reports its end to the event loop, but a read finds it.
    yield* readOnThread(descriptor, PIPE_CHUNK_BYTES);
  } catch (error) {
    if (errorCode(error) !== 'EAGAIN') throw error;
    const { Socket } = process.getBuiltinModule('node:net');
    yield* new Socket({ fd: descriptor, readable: true, writable: false });
  }
}

/** It fails for another user's pipe. */
function reopenPipe(): number | undefined {
  if (process.platform !== 'linux') return undefined;
  try {
    return openSync('/proc/self/fd/0', constants.O_RDONLY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
}

/** Keeps stdin blocking, and reads it once each time that the event loop finds it readable, which does not block. */
async function* readShared(): AsyncGenerator<Buffer> {
  const { Socket } = process.getBuiltinModule('node:net');
  const buffer = Buffer.allocUnsafe(PIPE_CHUNK_BYTES);
  let deliver: (outcome: Buffer | Error | undefined) => void = () => {};
  const callback = (length: number): boolean => {
    deliver(Buffer.from(buffer.subarray(0, length)));
    return false;
  };
  const options = { fd: 0, readable: true, writable: false, onread: { buffer, callback } };
  let socket: Socket & { _handle?: { setBlocking(blocking: boolean): void } };
  try {
    socket = new Socket(options);
  } catch (error) {
    if (errorCode(error) !== 'ERR_INVALID_FD_TYPE') throw error;
    return yield* readThroughCat();
  }
  socket._handle?.setBlocking(true);
  socket.on('end', () => deliver(undefined)).on('error', (error) => deliver(error));
  while (true) {
    const outcome = await new Promise<Buffer | Error | undefined>((resolve) => {
      deliver = resolve;
      // Resuming in the same turn would have the event loop read on without asking first.
      setImmediate(() => socket.resume());
    });
    if (outcome instanceof Error) throw outcome;
    if (!outcome) return;
    yield outcome;
  }
}

/** For a datagram socket, which Node's event loop refuses to watch. */
async function* readThroughCat(): AsyncGenerator<Buffer> {
  const cat = process.getBuiltinModule('node:child_process').spawn('cat', [], { stdio: ['inherit', 'pipe', 'ignore'] });
  process.once('exit', () => cat.kill());
  const failure = new Promise<Error | undefined>((resolve) => {
    cat.on('error', resolve).on('exit', (code) => resolve(code === 0 ? undefined : new Error('cat cannot read it')));
  });
  yield* cat.stdout;
  if (await failure) throw await failure;
}
