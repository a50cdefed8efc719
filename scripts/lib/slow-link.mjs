import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { Transform } from 'node:stream';

/** The link may run this far ahead of its rate, as the buffers of a real one allow. Timers are too coarse for less. */
const BUFFER_MS = 10;

/**
 * Listens on a socket in front of an engine, and stands for a network link. It counts what clients send, and limits it
 * to `megabits` a second over all connections. `onSent` is called with the total before each piece is passed on.
 */
export async function startLink(path, enginePath, { megabits = Infinity, onSent } = {}) {
  const sockets = new Set();
  let freeAt = 0;
  const link = {
    host: `unix://${path}`,
    sent: 0,
    /** Drops every connection, and accepts no more. */
    cut() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  const transform = (chunk, _, done) => {
    link.sent += chunk.length;
    onSent?.(link.sent);
    freeAt = Math.max(freeAt, performance.now()) + chunk.length / (megabits * 125);
    const wait = freeAt - performance.now() - BUFFER_MS;
    if (wait > 0) setTimeout(done, wait, null, chunk);
    else done(null, chunk);
  };
  const server = createServer({ allowHalfOpen: true }, (client) => {
    const engine = connect({ path: enginePath, allowHalfOpen: true });
    for (const socket of [client, engine]) sockets.add(socket.on('close', () => sockets.delete(socket)));
    client.on('error', () => engine.destroy());
    engine.on('error', () => client.destroy());
    client.pipe(new Transform({ transform })).pipe(engine).pipe(client);
  });
  await once(server.listen(path), 'listening');
  return link;
}
