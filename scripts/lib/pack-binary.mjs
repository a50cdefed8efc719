// Runs under the Node that is to be embedded:  pack-binary.mjs PLATFORM OUTPUT < pieces.json
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import pkg from '@yao-pkg/pkg/lib-es5/sea.js';
import { codeCaches, LOADER } from './code-cache.mjs';

/**
 * The binary's main script. Each asset is a piece: the length of its source, the source, and its compiled code.
 * Node's own code cache covers one script, and only its top level.
 */
const MAIN = `
const { getRawAsset } = require('node:sea');
function read(name) {
  const asset = Buffer.from(getRawAsset(name));
  const end = 4 + asset.readUInt32LE(0);
  return [asset.toString('utf8', 4, end), asset.subarray(end)];
}
${LOADER}`;

/** Threads and globals that we do not use. These are Node's options: one of V8's would void every code cache. */
const LEAN_START = [
  '--v8-pool-size=1',

  '--no-experimental-websocket',
  '--no-experimental-global-navigator',
  '--no-warnings',
];

const [platform, output] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'berth-binary-'));
try {
  const pieces = await json(process.stdin);
  const caches = await codeCaches(pieces, folder);
  const assets = {};
  for (const [name, source] of Object.entries(pieces)) {
    const length = Buffer.alloc(4);
    length.writeUInt32LE(Buffer.byteLength(source));
    assets[`./${name}`] = join(folder, name);
    writeFileSync(join(folder, name), Buffer.concat([length, Buffer.from(source), caches[name]]));
  }
  writeFileSync(join(folder, 'loader.cjs'), MAIN);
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
