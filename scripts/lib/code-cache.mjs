// Creates V8 code caches for the binary's pieces. The Node that will be embedded must create them, because no other
// build of Node can read them.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { bundleProgram } from './bundle.mjs';
import { programPath } from './setup.mjs';

const COMMON_LINES = [
  '--version',
  'run --help',
  '__complete run --cap-a',
  'ps -q',
  'inspect -f {{.State.Status}} x',
  'run --rm x',
  'logs x',
];

/** This command line loads pieces that the rehearsal does not load. Their caches are created by compile-fully.mjs. */
const UNCOMMON_LINE = 'volume ls --help';

/** Starts an engine that accepts every request, with replies that are good enough for each of the lines above. */
async function startStubEngine() {
  const container = { Id: 'x', Names: ['/x'], State: {}, Config: {}, StatusCode: 0 };
  const replyTo = (url) =>
    url.includes('/logs') ? '' : JSON.stringify(url.endsWith('/containers/json') ? [container] : container);
  const server = createServer((request, response) => response.end(replyTo(request.url)));
  server.on('upgrade', (_, socket) =>
    socket.end('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n'),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

/**
 * Runs the program with each command line, against a stub engine. Resolves to everything that was written to stderr.
 */
async function runLines([program, ...args], lines, folder) {
  const engine = await startStubEngine();
  const env = {
    SystemRoot: process.env.SystemRoot,
    DOCKER_CONFIG: folder,
    DOCKER_HOST: `tcp://127.0.0.1:${engine.address().port}`,
    BERTH_CHECK_CODE_CACHE: '1',
  };
  let complaints = '';
  try {
    for (const line of lines)
      complaints += (await promisify(execFile)(program, [...args, ...line.split(' ')], { env })).stderr;
  } finally {
    engine.close();
  }
  return complaints;
}

/**
 * Resolves to a code cache for each piece. A larger cache takes longer to load. So a rehearsal runs the common
 * commands, and the pieces that they load cache only the functions that were called. Their other functions are compiled
 * when they are first needed. `node` is the command that starts the embedded Node.
 */
export async function codeCaches(pieces, node, folder) {
  for (const [name, source] of Object.entries(pieces)) writeFileSync(join(folder, name), source);
  const rehearsal = join(folder, 'rehearsal.cjs');
  await bundleProgram('rehearsal.mjs', rehearsal);
  await runLines([...node, rehearsal], COMMON_LINES, folder);
  const cachePath = (name) => join(folder, `${name}.cache`);
  const unrehearsed = Object.keys(pieces).filter((name) => !existsSync(cachePath(name)));
  await promisify(execFile)(node[0], [...node.slice(1), programPath('compile-fully.mjs'), folder, ...unrehearsed]);
  return Object.fromEntries(Object.keys(pieces).map((name) => [name, readFileSync(cachePath(name))]));
}

/** Fails if V8 rejects a code cache. The binary would still work, only more slowly, so no other check would notice. */
export async function checkCodeCaches(command, folder) {
  const rejections = (await runLines(command, [...COMMON_LINES, UNCOMMON_LINE], folder)).match(/^V8 rejected .*/gm);
  if (rejections)
    throw new Error(`${rejections[0]}, among ${rejections.length}. Does a V8 flag differ from its default?`);
}
