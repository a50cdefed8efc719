// Usage: relay.mjs SOCKET
// Relays a loopback port to a unix socket, and prints the port. Half-closed connections are supported.
import { connect, createServer } from 'node:net';

const server = createServer({ allowHalfOpen: true }, (client) => {
  const engine = connect({ path: process.argv[2], allowHalfOpen: true });
  engine.on('error', () => client.destroy());
  client.on('error', () => engine.destroy());
  client.pipe(engine).pipe(client);
});
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
