/**
 * The engine writes a log line by line, and an archive of small files in 4 KB pieces. Reading each piece as it arrives
 * wakes up both processes. So while data arrives in small pieces, we block briefly and then read many at once. A timer
 * would not work, because the event loop would keep reading the socket.
 */
import type { Body } from './body.ts';
import type { Endpoint } from './endpoint.ts';

/** A read this small has emptied the socket. */
const SMALL_READ_BYTES = 48 * 1024;

const BUSY_GAP_MS = 2;
const LOG_PAUSE_MS = 1;

/** An archive that delivers fewer bytes than this in this time cannot fill the socket's buffer during a pause. */
const TRICKLE = { bytes: 512 * 1024, milliseconds: 20 };
const ARCHIVE_PAUSE_MS = 2;

const NEVER_SIGNALLED = new Int32Array(new SharedArrayBuffer(4));

function sleepSync(milliseconds: number): void {
  Atomics.wait(NEVER_SIGNALLED, 0, 0, milliseconds);
}

/** Pauses only while lines arrive in quick succession, so that a followed log is not delayed. */
export async function* gatherLog(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let lastRead = 0;
  for await (const chunk of body) {
    const isBusy = chunk.length < SMALL_READ_BYTES && Date.now() - lastRead <= BUSY_GAP_MS;
    yield chunk;
    if (isBusy) sleepSync(LOG_PAUSE_MS);
    lastRead = Date.now();
  }
}

/** Pauses only while the archive arrives slowly, so that large files pass at full speed. */
export function gatherArchive(body: Body, { address }: Endpoint): Body {
  // Waking us costs a remote engine nothing, and socket buffers on other systems may be too small for a pause.
  if (address.kind !== 'socket' || process.platform !== 'linux') return body;
  const isTrickling = slowStreamDetector();
  body.onDrained = (bytes) => {
    if (isTrickling(bytes, Date.now()) && bytes < SMALL_READ_BYTES) sleepSync(ARCHIVE_PAUSE_MS);
  };
  return body;
}

/** Returns a function that is called with the size and time of each read, and reports whether the stream is slow. */
export function slowStreamDetector(): (bytes: number, now: number) => boolean {
  let period: { start: number; bytes: number } | undefined;
  let isSlow = false;
  return (bytes, now) => {
    period ??= { start: now, bytes: 0 };
    period.bytes += bytes;
    if (period.bytes >= TRICKLE.bytes || now - period.start >= TRICKLE.milliseconds) {
      isSlow = period.bytes < TRICKLE.bytes;
      period = { start: now, bytes: 0 };
    }
    return isSlow;
  };
}
