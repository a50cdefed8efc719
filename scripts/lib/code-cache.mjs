// Compiled code for the binary's pieces. Runs under the Node that is to be embedded, since only that can read it.
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

/** Source text that runs the pieces. It expects `read(name)`, which gives a piece's source and its cache. */
export const LOADER = `
const { Script } = require('node:vm');
const loaded = new Map();
function load(name) {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) {
    const [source, cachedData] = read(name);
    const module = { exports: {}, script: new Script(source, { filename: name, cachedData }) };
    module.script.runInThisContext()(module, load);
    loaded.set(name, module);
  }
  return loaded.get(name).exports;
}
load('./main.js');`;

/** Each run starts from the caches that the last one left, and adds the functions that it called. */
const REHEARSAL = `
const fs = require('node:fs');
const file = (name) => require('node:path').join(__dirname, name);
const read = (name) => [fs.readFileSync(file(name), 'utf8'), fs.existsSync(file(name + '.cache')) ? fs.readFileSync(file(name + '.cache')) : undefined];
process.on('exit', () => { for (const [name, { script }] of loaded) fs.writeFileSync(file(name + '.cache'), script.createCachedData()); });
${LOADER}`;

const COMMON_LINES = [
  '--version',
  'run --help',
  '__complete run --cap-a',
  'ps -q',
  'inspect -f {{.State.Status}} x',
  'run --rm x',
  'logs x',
];

/** Says yes to everything, in replies that serve each of those lines. */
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

/** V8 compiles a function when it is first called. Here it compiles them all. */
function compileFully(source, filename) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/**
 * Resolves to a cache for each piece. Loading one costs by its size, so the pieces that common commands load get only
 * the functions that those call, which a rehearsal finds out. Their others are compiled if and when they are needed.
 */
export async function codeCaches(pieces, folder) {
  for (const [name, source] of Object.entries(pieces)) writeFileSync(join(folder, name), source);
  writeFileSync(join(folder, 'rehearsal.cjs'), REHEARSAL);
  const engine = await startStubEngine();
  const env = {
    SystemRoot: process.env.SystemRoot,
    DOCKER_CONFIG: folder,
    DOCKER_HOST: `tcp://127.0.0.1:${engine.address().port}`,
  };
  try {
    for (const line of COMMON_LINES)
      await promisify(execFile)(process.execPath, [join(folder, 'rehearsal.cjs'), ...line.split(' ')], { env });
  } finally {
    engine.close();
  }
  const cacheOf = (name) =>
    existsSync(join(folder, `${name}.cache`))
      ? readFileSync(join(folder, `${name}.cache`))
      : compileFully(pieces[name], `./${name}`);
  return Object.fromEntries(Object.keys(pieces).map((name) => [name, cacheOf(name)]));
}
