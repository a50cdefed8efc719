import { readSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { errorCode } from '../base/errors.ts';
import type { Endpoint } from './endpoint.ts';

type Connection = Duplex & { bytesWritten?: number; _handle?: { fd?: number } | null };

/**
 * Call it when the engine has handed over a connection. Once that has ended, with an error or without, the returned
 * function gives the fault, if output may have been lost.
 */
export function watchForReset(socket: Connection, { address }: Endpoint): (error?: Error) => Error | undefined {
  const writtenBefore = socket.bytesWritten;
  return (error) => {
    const fault = error ?? (address.kind === 'tcp' ? unreportedError(socket) : undefined);
    if (errorCode(fault) !== 'ECONNRESET') return error;
    // A reset is also how the engine hangs up when some of our stdin is unread. On a local socket that is all it can
    // mean. Over TCP it is taken for that while we are still sending.
    const isSending = socket.bytesWritten !== writtenBefore && !socket.writableFinished;
    return address.kind !== 'tcp' || isSending ? undefined : fault;
  };
}

/** Node reports a clean end when a reset arrives together with the last bytes. One more read tells the truth. */
function unreportedError({ _handle: handle }: Connection): Error | undefined {
  try {
    if (handle?.fd !== undefined && handle.fd >= 0) readSync(handle.fd, Buffer.alloc(1));
    return undefined;
  } catch (error) {
    return error instanceof Error ? error : undefined;
  }
}
