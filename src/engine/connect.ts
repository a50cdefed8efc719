import net from 'node:net';
import type { Duplex } from 'node:stream';
import { onAbort } from '../base/concurrency.ts';
import type { Endpoint } from './endpoint.ts';

/** Opens a byte stream to the engine. The signal covers the opening only. */
export async function connect({ address, tls }: Endpoint, signal: AbortSignal): Promise<Duplex> {
  if (address.kind === 'ssh') return (await import('./ssh.ts')).connectThroughSsh(address);
  const target =
    address.kind === 'socket' ? { path: nativePath(address.path) } : { host: address.hostname, port: address.port };
  const socket = tls && target.host ? (await import('./tls.ts')).startTls(target, tls) : net.connect(target);
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, (reason) => socket.destroy(reason));
    socket.on('error', (error) => {
      stopListening();
      reject(error);
    });
    socket.once(tls ? 'secureConnect' : 'connect', () => {
      stopListening();
      // Keep-alive probes end a quiet stream whose peer has vanished.
      if (address.kind === 'tcp') socket.setNoDelay(true).setKeepAlive(true, 30_000);
      resolve(ignoreWriteErrors(socket));
    });
  });
}

/** On Linux, "@name" is an abstract socket, which has no file. */
function nativePath(path: string): string {
  return process.platform === 'linux' ? path.replace(/^@/, '\0') : path;
}

/**
 * The engine may answer and hang up while we still write: a refused upload, or a container that exits without
 * reading its stdin. Node would destroy the socket on the failed write, and the unread answer with it.
 * So writes never fail; the reading side reports how the connection ended.
 */
function ignoreWriteErrors(socket: net.Socket): net.Socket {
  const { _write: write, _writev: writev } = socket;
  const settle = (done: () => void) => (error?: Error | null) => (error ? setTimeout(done, 1) : done());
  socket._write = (chunk, encoding, done) => write.call(socket, chunk, encoding, settle(done));
  if (writev) socket._writev = (chunks, done) => writev.call(socket, chunks, settle(done));
  return socket;
}
