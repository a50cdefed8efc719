// relay.mjs SOCKET: serves a unix socket on a loopback port, which it prints. Either side may close its half alone.
import { connect, createServer } from 'node:net';

const server = createServer({ allowHalfOpen: true }, (client) => {
  const engine = connect({ path: process.argv[2], allowHalfOpen: true });
  engine.on('error', () => client.destroy());
  client.on('error', () => engine.destroy());
  client.pipe(engine).pipe(client);
});
server.listen(0, '127.0.0.1', () => console.log(server.address().port));
