import { constants, fstatSync, openSync, read } from 'node:fs';
import type { Socket } from 'node:net';
import { promisify } from 'node:util';
import { errorCode } from '../base/errors.ts';
import { isTerminal } from './output.ts';

/** Larger reads than Node's own make a redirected file markedly faster. */
const FILE_CHUNK_BYTES = 512 * 1024;
const PIPE_CHUNK_BYTES = 64 * 1024;

/**
 * Reads stdin, whatever kind of file it is. process.stdin treats unknown kinds as empty, and makes a shared pipe
 * non-blocking. Input that may block forever is not read on a thread, because Node waits for its threads at exit.
 */
export function openStdin(): AsyncIterable<Buffer> {
  const stats = fstatSync(0);
  if (stats.isFile()) return readOnThread(0, FILE_CHUNK_BYTES);
  if (process.platform === 'win32' || isTerminal(0)) return process.stdin;
  // On macOS the event loop is never told about the end of a named FIFO.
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

/** On Linux a pipe can be reopened, which gives us a descriptor whose flags are not shared with other processes. */
async function* readPipe(): AsyncGenerator<Buffer> {
  const descriptor = reopenPipe();
  if (descriptor === undefined) return yield* readShared();
  try {
    // If the FIFO's writer closed it before we opened it, the event loop never sees the end, but a read does.
    yield* readOnThread(descriptor, PIPE_CHUNK_BYTES);
  } catch (error) {
    if (errorCode(error) !== 'EAGAIN') throw error;
    const { Socket } = process.getBuiltinModule('node:net');
    yield* new Socket({ fd: descriptor, readable: true, writable: false });
  }
}

/** Returns undefined if the pipe cannot be reopened, for example because it belongs to another user. */
function reopenPipe(): number | undefined {
  if (process.platform !== 'linux') return undefined;
  try {
    return openSync('/proc/self/fd/0', constants.O_RDONLY | constants.O_NONBLOCK);
  } catch {
    return undefined;
  }
}

/** Leaves stdin in blocking mode. It reads once each time the event loop reports it readable, so no read blocks. */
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
      // If we resumed in the same turn, the event loop would read again without checking that data is available.
      setImmediate(() => socket.resume());
    });
    if (outcome instanceof Error) throw outcome;
    if (!outcome) return;
    yield outcome;
  }
}

/** Reads a datagram socket, which Node's event loop refuses to watch. */
async function* readThroughCat(): AsyncGenerator<Buffer> {
  const cat = process.getBuiltinModule('node:child_process').spawn('cat', [], { stdio: ['inherit', 'pipe', 'ignore'] });
  process.once('exit', () => cat.kill());
  const failure = new Promise<Error | undefined>((resolve) => {
    cat.on('error', resolve).on('exit', (code) => resolve(code === 0 ? undefined : new Error('cat cannot read it')));
  });
  yield* cat.stdout;
  if (await failure) throw await failure;
}
