import { readSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { errorCode } from '../base/errors.ts';
import type { Endpoint } from './endpoint.ts';

type Connection = Duplex & { bytesWritten?: number; _handle?: { fd?: number } | null };

/**
 * Call this when the engine has upgraded a connection. Call the returned function when the connection ends, with or
 * without an error. It returns an error if output may have been lost.
 */
export function watchForReset(socket: Connection, { address }: Endpoint): (error?: Error) => Error | undefined {
  const writtenBefore = socket.bytesWritten;
  return (error) => {
    const fault = error ?? (address.kind === 'tcp' ? unreportedError(socket) : undefined);
    if (errorCode(fault) !== 'ECONNRESET') return error;
    // The engine also resets the connection when it closes with some of our stdin unread. On a local socket that is the
    // only possible cause. Over TCP we assume that cause only while we are still sending.
    const isSending = socket.bytesWritten !== writtenBefore && !socket.writableFinished;
    return address.kind !== 'tcp' || isSending ? undefined : fault;
  };
}

/** Node reports a clean end when a reset arrives together with the last bytes. One more read reveals the error. */
function unreportedError({ _handle: handle }: Connection): Error | undefined {
  try {
    if (handle?.fd !== undefined && handle.fd >= 0) readSync(handle.fd, Buffer.alloc(1));
    return undefined;
  } catch (error) {
    return error instanceof Error ? error : undefined;
  }
}
