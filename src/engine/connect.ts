import net from 'node:net';
import type { Duplex } from 'node:stream';
import { onAbort } from '../base/concurrency.ts';
import { BerthError, isOutOfDescriptors, messageOf } from '../base/errors.ts';
import { joinHostPort } from '../values/ip.ts';
import { type Endpoint, forwardingProxy, type ProxyServer, type TlsSettings } from './endpoint.ts';
import type { Destination } from './tunnel.ts';

/** A connection for requests may end at a proxy that forwards them. A raw connection always reaches the engine. */
export type Purpose = 'requests' | 'raw';

/** Opens a byte stream to the engine. The signal applies only while connecting. */
export async function connect(endpoint: Endpoint, purpose: Purpose, signal: AbortSignal): Promise<Duplex> {
  const { address, tls, proxy } = endpoint;
  if (address.kind === 'ssh') return (await import('./ssh/host.ts')).sshHost(address).connect(signal);
  if (address.kind === 'socket') return opened(net.connect({ path: nativePath(address.path) }), 'connect', signal);
  if (!proxy) return connectByTcp(address, tls, signal);
  if (!forwardingProxy(endpoint)) {
    const tunnel = await connectToProxy(proxy, signal, address);
    return tls ? connectByTcp(address, tls, signal, tunnel) : tunnel;
  }
  if (purpose === 'requests') return connectToProxy(proxy, signal);
  // Many proxies allow tunnels only to port 443. docker never asks for this tunnel, so fall back to connecting
  // directly.
  return connectToProxy(proxy, signal, address).catch((refusal: unknown) =>
    connectByTcp(address, undefined, signal).catch(() => Promise.reject(signal.reason ?? refusal)),
  );
}

async function connectByTcp(
  { hostname: host, port }: Destination,
  tls: TlsSettings | undefined,
  signal: AbortSignal,
  tunnel?: net.Socket,
): Promise<net.Socket> {
  const socket = tls
    ? await opened((await import('./tls.ts')).startTls({ host, port, socket: tunnel }, tls), 'secureConnect', signal)
    : await opened(net.connect({ host, port }), 'connect', signal);
  // Keep-alive probes end an idle stream whose peer has disappeared.
  return socket.setNoDelay(true).setKeepAlive(true, 30_000);
}

async function connectToProxy(proxy: ProxyServer, signal: AbortSignal, onward?: Destination): Promise<net.Socket> {
  try {
    const socket = await connectByTcp(proxy, proxy.tls, signal);
    if (onward) await (await import('./tunnel.ts')).openTunnel(socket, proxy, onward, signal);
    return socket;
  } catch (error) {
    if (error instanceof BerthError || isOutOfDescriptors(error)) throw error;
    // Drop the error code. Otherwise the failure would be blamed on the engine instead of the proxy.
    throw new Error(`proxyconnect tcp: proxy ${joinHostPort(proxy.hostname, proxy.port)}: ${messageOf(error)}`);
  }
}

function opened(socket: net.Socket, event: 'connect' | 'secureConnect', signal: AbortSignal): Promise<net.Socket> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, (reason) => socket.destroy(reason));
    socket.on('error', (error) => {
      stopListening();
      reject(error);
    });
    socket.once(event, () => {
      stopListening();
      resolve(ignoreWriteErrors(socket));
    });
  });
}

/** On Linux, "@name" is an abstract socket, which has no file. */
function nativePath(path: string): string {
  return process.platform === 'linux' ? path.replace(/^@/, '\0') : path;
}

/**
 * The engine may respond and close the connection while we are still writing. That happens when it rejects an upload,
 * or when a container exits without reading its stdin. Node would destroy the socket on the failed write, and the
 * unread response would be lost. So write errors are ignored, and the reading side reports how the connection ended.
 */
function ignoreWriteErrors(socket: net.Socket): net.Socket {
  const { _write: write, _writev: writev } = socket;
  const settle = (done: () => void) => (error?: Error | null) => (error ? setTimeout(done, 1) : done());
  socket._write = (chunk, encoding, done) => write.call(socket, chunk, encoding, settle(done));
  if (writev) socket._writev = (chunks, done) => writev.call(socket, chunks, settle(done));
  return socket;
}
