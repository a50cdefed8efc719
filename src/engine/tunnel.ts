import type { Socket } from 'node:net';
import { onAbort } from '../base/concurrency.ts';
import { joinHostPort, parseIp } from '../values/ip.ts';
import { type ProxyServer, proxyHeaders } from './endpoint.ts';

export interface Destination {
  hostname: string;
  port: number;
}

const MAX_HEAD_BYTES = 64 * 1024;

/** Asks the proxy on the socket for a tunnel to the destination. On failure, the socket is closed. */
export async function openTunnel(
  socket: Socket,
  proxy: ProxyServer,
  to: Destination,
  signal: AbortSignal,
): Promise<void> {
  const stopListening = onAbort(signal, (reason) => socket.destroy(reason));
  try {
    await (proxy.kind === 'socks' ? askBySocks : askByHttp)(socket, proxy, to);
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    stopListening();
  }
}

async function askByHttp(socket: Socket, proxy: ProxyServer, { hostname, port }: Destination): Promise<void> {
  const target = joinHostPort(hostname, port);
  const headers = Object.entries({ host: target, ...proxyHeaders(proxy) }).map(([name, value]) => `${name}: ${value}`);
  socket.write([`CONNECT ${target} HTTP/1.1`, ...headers, '', ''].join('\r\n'));
  let head = '';
  while (!/\n\r?\n$/.test(head.slice(-3)) && head.length < MAX_HEAD_BYTES)
    head += String.fromCharCode(await readByte(socket));
  const [, status] = /^HTTP\/1\.\d (\d{3}[ -~]{0,80})/.exec(head) ?? [];
  if (!status || head.length === MAX_HEAD_BYTES) throw new Error('its answer is not HTTP');
  if (!status.startsWith('2')) throw new Error(`it answered ${status}`);
}

/** From RFC 1928 and RFC 1929. */
const SOCKS = { version: 5, noLogin: 0, password: 2, passwordVersion: 1, connect: 1, ipv4: 1, name: 3, ipv6: 4 };
const SOCKS_FAULTS = [
  ...['general failure', 'not allowed by its rules', 'network unreachable', 'host unreachable', 'connection refused'],
  ...['timed out', 'command not supported', 'address type not supported'],
];

async function askBySocks(socket: Socket, { login }: ProxyServer, { hostname, port }: Destination): Promise<void> {
  const ask = (message: number[], answerLength: number): Promise<number[]> => {
    socket.write(Buffer.from(message));
    return readBytes(socket, answerLength);
  };
  const methods = login ? [SOCKS.noLogin, SOCKS.password] : [SOCKS.noLogin];
  const [version, method] = await ask([SOCKS.version, methods.length, ...methods], 2);
  if (version !== SOCKS.version) throw new Error('its answer is not SOCKS 5');
  if (login && method === SOCKS.password) {
    const [, fault] = await ask([SOCKS.passwordVersion, ...counted(login.user), ...counted(login.password)], 2);
    if (fault) throw new Error('it refused the login');
  } else if (method !== SOCKS.noLogin) {
    throw new Error('it requires a user name and password');
  }
  const request = [SOCKS.version, SOCKS.connect, 0, ...socksAddress(hostname), port >> 8, port & 255];
  const [, fault, , kind] = await ask(request, 4);
  if (fault) throw new Error(`it answered: ${SOCKS_FAULTS[fault - 1] ?? `error ${fault}`}`);
  // Skip the address and port that the proxy connected from.
  await readBytes(socket, (kind === SOCKS.name ? await readByte(socket) : kind === SOCKS.ipv6 ? 16 : 4) + 2);
}

function socksAddress(hostname: string): number[] {
  const ip = parseIp(hostname);
  if (!ip) return [SOCKS.name, ...counted(hostname)];
  const bytes = Buffer.from(ip.value.toString(16).padStart(ip.bits / 4, '0'), 'hex');
  return [ip.bits === 32 ? SOCKS.ipv4 : SOCKS.ipv6, ...bytes];
}

function counted(text: string): number[] {
  const bytes = Buffer.from(text);
  if (bytes.length > 255) throw new Error('SOCKS cannot carry a name or password of more than 255 bytes');
  return [bytes.length, ...bytes];
}

async function readBytes(socket: Socket, count: number): Promise<number[]> {
  const bytes: number[] = [];
  while (bytes.length < count) bytes.push(await readByte(socket));
  return bytes;
}

/** Reads one byte at a time, so that any data after the proxy's response stays in the socket. */
async function readByte(socket: Socket): Promise<number> {
  for (;;) {
    const chunk: Buffer | null = socket.read(1);
    if (chunk) return chunk.readUint8();
    if (socket.destroyed) throw socket.errored ?? new Error('it closed the connection');
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        socket.off('readable', wake).off('close', wake);
        resolve();
      };
      socket.on('readable', wake).on('close', wake);
    });
  }
}
