// Runs under the Node that is to be embedded:  pack-binary.mjs PLATFORM OUTPUT < pieces.json
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import pkg from '@yao-pkg/pkg/lib-es5/sea.js';

/**
 * The binary's main script. Each asset is a piece: the length of its source, the source, and its compiled code.
 * Node's own code cache covers one script, and only its top level.
 */
const LOADER = `
const { getRawAsset } = require('node:sea');
const { Script } = require('node:vm');
const loaded = new Map();
function load(name) {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) {
    const asset = Buffer.from(getRawAsset(name));
    const end = 4 + asset.readUInt32LE(0);
    const module = { exports: {} };
    new Script(asset.toString('utf8', 4, end), { filename: name, cachedData: asset.subarray(end) }).runInThisContext()(module, load);
    loaded.set(name, module.exports);
  }
  return loaded.get(name);
}
load('./main.js');`;

/** Threads and globals that we do not use. These are Node's options: one of V8's would void every code cache. */
const LEAN_START = [
  '--v8-pool-size=1',

  '--no-experimental-websocket',
  '--no-experimental-global-navigator',
  '--no-warnings',
];

/** V8 compiles a function when it is first called. Here it compiles them all, so that the cache has them. */
function compileFully(source, filename) {
  setFlagsFromString('--no-lazy');
  const script = new Script(source, { filename });
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

const [platform, output] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'berth-binary-'));
try {
  const assets = {};
  for (const [name, code] of Object.entries(await json(process.stdin))) {
    const source = `(function (module, require) {${code}\n})`;
    const length = Buffer.alloc(4);
    length.writeUInt32LE(Buffer.byteLength(source));
    assets[`./${name}`] = join(folder, name);
    writeFileSync(join(folder, name), Buffer.concat([length, Buffer.from(source), compileFully(source, `./${name}`)]));
  }
  writeFileSync(join(folder, 'loader.cjs'), LOADER);
  await pkg.default(join(folder, 'loader.cjs'), {
    targets: [{ nodeRange: 'node24', platform, arch: process.arch, output }],
    useLocalNode: true,
    signature: true,
    // The last two keep Node away from a container's --env-file, and from NODE_OPTIONS.
    seaConfig: { assets, useCodeCache: true, execArgv: [...LEAN_START, '--'], execArgvExtension: 'none' },
  });
} finally {
  rmSync(folder, { recursive: true });
}
