import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { BerthError, errorCode, messageOf } from '../../base/errors.ts';
import { joinHostPort } from '../../values/ip.ts';
import type { ListenAddress, PortPair } from './ports.ts';

export interface Listener {
  server: Server;
  /** The address and the port, such as 127.0.0.1:8080. */
  address: string;
  remote: number;
}

/** Listens on every port, or on none if one of them fails. A new socket is paused, so that none of its data is lost. */
export async function listenOnAll(
  pairs: readonly PortPair[],
  addresses: readonly ListenAddress[],
  onConnection: (socket: Socket, remote: number) => void,
): Promise<Listener[]> {
  const listeners: Listener[] = [];
  for (const { local, remote } of pairs) {
    // A port that the system chose for the first address is used for the others too.
    let port = local;
    for (const { ip, isOptional } of addresses) {
      const server = createServer({ allowHalfOpen: true, pauseOnConnect: true, noDelay: true, keepAlive: true });
      server.on('connection', (socket) => onConnection(socket, remote));
      try {
        await once(server.listen({ host: ip, port, ipv6Only: addresses.length > 1 && ip.includes(':') }), 'listening');
      } catch (error) {
        if (isOptional && ['EADDRNOTAVAIL', 'EAFNOSUPPORT'].includes(errorCode(error) ?? '')) continue;
        for (const listener of listeners) listener.server.close();
        throw listenError(ip, port, remote, error);
      }
      port = (server.address() as AddressInfo).port;
      listeners.push({ server, address: joinHostPort(ip, port), remote });
    }
  }
  return listeners;
}

function listenError(ip: string, port: number, remote: number, error: unknown): BerthError {
  const needsOtherPort = ['EADDRINUSE', 'EACCES'].includes(errorCode(error) ?? '');
  const advice = needsOtherPort ? `. Choose another local port, or write :${remote} to get a free one` : '';
  return new BerthError(`cannot listen on ${joinHostPort(ip, port)}: ${messageOf(error)}${advice}`);
}
