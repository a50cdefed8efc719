import { once } from 'node:events';
import { createServer, request } from 'node:http';
import net from 'node:net';
import { onTestFinished } from 'vitest';

async function listen(server) {
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `127.0.0.1:${server.address().port}`;
}

function join(client, port) {
  const onward = net.connect({ host: '127.0.0.1', port, allowHalfOpen: true }).on('error', () => client.destroy());
  client.on('close', () => onward.destroy());
  client.pipe(onward).pipe(client);
}

/**
 * An HTTP proxy that forwards every request to `port` on this machine. `asked` records the method and target of each
 * request, and `logins` the credentials. If `tunnel` is given, it handles CONNECT requests instead.
 */
export async function fakeProxy(port, { tunnel, server = createServer() } = {}) {
  const [asked, logins] = [[], new Set()];
  const record = ({ method, url, headers }) => {
    asked.push(`${method} ${url}`);
    logins.add(atob(headers['proxy-authorization']?.replace('Basic ', '') ?? ''));
  };
  server.on('request', (incoming, response) => {
    record(incoming);
    const { 'proxy-authorization': _, ...headers } = incoming.headers;
    const path = incoming.url.replace(/^http:\/\/[^/]*/, '');
    const onward = request({ host: '127.0.0.1', port, method: incoming.method, path, headers, agent: false }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', (incoming, client) => {
    record(incoming);
    if (tunnel) return tunnel(client);
    client.write('HTTP/1.1 200 Connection established\r\n\r\n');
    join(client, port);
  });
  return { host: await listen(server), asked, logins };
}

/** A SOCKS 5 proxy to `port` that requires a login. `asked` records the bytes of each login and request. */
export async function fakeSocksProxy(port) {
  const asked = [];
  const server = net.createServer({ allowHalfOpen: true }, async (client) => {
    const answer = async (...bytes) => {
      const [message] = await once(client, 'data');
      client.write(Buffer.from(bytes));
      return message.toString('latin1');
    };
    await answer(5, 2);
    asked.push(await answer(1, 0), await answer(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    join(client, port);
  });
  return { host: await listen(server), asked };
}
