// Runs under the Node that is to be embedded:  pack-binary.mjs PLATFORM OUTPUT < pieces.json
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import pkg from '@yao-pkg/pkg/lib-es5/sea.js';
import { bundleProgram } from './bundle.mjs';
import { checkCodeCaches, codeCaches } from './code-cache.mjs';

/** Threads and globals that we do not use. These are Node's options: one of V8's would void every code cache. */
const LEAN_START = [
  '--v8-pool-size=1',
  '--no-experimental-websocket',
  '--no-experimental-global-navigator',
  '--no-warnings',
];

/** These overrule OPENSSL_CONF and NODE_USE_ENV_PROXY, which are meant for other programs. */
const DEAF_TO_VARIABLES = [
  `--openssl-config=${process.platform === 'win32' ? 'NUL' : '/dev/null'}`,
  '--no-use-env-proxy',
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
  await bundleProgram('binary-main.mjs', join(folder, 'loader.cjs'));
  await pkg.default(join(folder, 'loader.cjs'), {
    targets: [{ nodeRange: 'node24', platform, arch: process.arch, output }],
    useLocalNode: true,
    signature: true,
    // The last two keep Node away from a container's --env-file, and from NODE_OPTIONS.
    seaConfig: {
      assets,
      useCodeCache: true,
      execArgv: [...LEAN_START, ...DEAF_TO_VARIABLES, '--'],
      execArgvExtension: 'none',
    },
  });
  await checkCodeCaches(output, folder);
} finally {
  rmSync(folder, { recursive: true });
}
