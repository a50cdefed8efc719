import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { berth, cli, shell, temporaryFolder } from './shell.ts';
import { shellInProcess } from './shell-in-process.ts';

export function frame(type, payload) {
  const header = Buffer.alloc(8);
  header[0] = type;
  header.writeUInt32BE(Buffer.byteLength(payload), 4);
  return Buffer.concat([header, Buffer.from(payload)]);
}

export const never = () => {};
export const cutAfter = (bytes) => (response) => response.write(bytes, () => response.destroy());
export const refusal = (status, message) => (response) =>
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify({ message }));

export const plainContainer = {
  Id: 'c1',
  Name: '/one',
  Config: { Tty: false },
  HostConfig: { LogConfig: {} },
  State: { Running: true },
};

/**
 * A fake engine that speaks real HTTP. `routes` maps "METHOD /path" to JSON, to bytes, or to a function of the response
 * and the call. For a hijacked call, the function receives the socket instead. `calls` records every request.
 */
export async function fakeEngine(routes, { headers = {}, server = createServer(), listenOn, inProcess } = {}) {
  const calls = [];
  const record = (request, body) => {
    const url = new URL(request.url, 'http://engine');
    const [, version, path] = /^(?:\/v([\d.]+))?(.*)/.exec(url.pathname);
    calls.push({
      route: `${request.method} ${path}`,
      version,
      query: Object.fromEntries(url.searchParams),
      headers: request.headers,
      body,
    });
    return calls.at(-1);
  };
  server.on('request', async (request, response) => {
    const call = record(request, Buffer.concat(await request.toArray().catch(() => [])));
    const ping = () => response.writeHead(200, { 'api-version': '1.50', ostype: 'linux', ...headers }).end('OK');
    const answer =
      routes[call.route] ??
      (call.route.endsWith('/_ping') ? ping : (routes['*'] ?? refusal(404, `no route for ${call.route}`)));
    if (typeof answer === 'function') answer(response, call);
    else response.end(Buffer.isBuffer(answer) ? answer : JSON.stringify(answer));
  });
  server.on('upgrade', (request, socket) => routes[record(request).route](socket.on('error', never)));
  const path = join(temporaryFolder(), 'engine.sock');
  await once(server.listen(listenOn ?? path), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const shellOf =
    (program) =>
    (script, env = {}) =>
      (inProcess ? shellInProcess : shell)(script, { DOCKER_HOST: `unix://${path}`, ...env }, program);
  return {
    calls,
    sh: shellOf(berth),
    /** Use this for behaviour that docker shares, so that BERTH_TEST_CLI can run the test with docker. */
    shCli: shellOf(cli),
    port: server.address().port,
    callsTo: (route) => calls.filter((call) => call.route === route),
  };
}

/** A fake engine whose `sh` and `shCli` run `docker` in the test's process. See `shellInProcess` for the limits. */
export function fakeEngineInProcess(routes, options) {
  return fakeEngine(routes, { ...options, inProcess: true });
}
