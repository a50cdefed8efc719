import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { temporaryFolder } from './shell.ts';

const socketOf = (host) => host.replace('unix://', '');

/** Makes one call to an engine directly, without the CLI. Resolves to the body of the reply. */
export function callEngine(host, method, path, json) {
  return new Promise((resolve, reject) => {
    const headers = json && { 'content-type': 'application/json' };
    const read = async (reply) => resolve(Buffer.concat(await reply.toArray()).toString());
    request({ socketPath: socketOf(host), method, path, headers, agent: false }, read)
      .on('error', reject)
      .end(json && JSON.stringify(json));
  });
}

/**
 * Starts a proxy socket in front of a real engine. `onAnswer` is called for each request after the engine has replied,
 * but before the client receives the reply.
 */
export async function engineRelay(host, onAnswer) {
  const server = createServer((incoming, response) => {
    const { method, url: path, headers } = incoming;
    const outgoing = request({ socketPath: socketOf(host), method, path, headers, agent: false }, (reply) => {
      onAnswer(`${method} ${path}`);
      response.writeHead(reply.statusCode, reply.headers).flushHeaders();
      reply.on('error', () => response.destroy()).pipe(response);
    });
    incoming.pipe(outgoing.on('error', () => response.destroy()));
  });
  const path = join(temporaryFolder(), 'relay.sock');
  await once(server.listen(path), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `unix://${path}`;
}

/**
 * Lets a script wait until the engine has accepted a call that prints nothing. Resolves to two variables for the
 * script: RELAY is an address for `docker -H`, and ANSWERED is a file with a line for each call that was answered.
 */
export async function loggingRelay(host) {
  const ANSWERED = join(temporaryFolder(), 'answered');
  return { ANSWERED, RELAY: await engineRelay(host, (call) => appendFileSync(ANSWERED, `${call}\n`)) };
}
