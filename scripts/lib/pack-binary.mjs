// Runs under the version of Node that is to be embedded, and reads its job from single-binary.mjs on stdin.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import pkg from '@yao-pkg/pkg/lib-es5/sea.js';
import { bundleProgram } from './bundle.mjs';
import { checkCodeCaches, codeCaches } from './code-cache.mjs';
import { isHost } from './embedded-node.mjs';

const PKG_PLATFORMS = { linux: 'linux', darwin: 'macos', win32: 'win' };

/** Threads and globals that we do not use. These are Node's options: one of V8's would void every code cache. */
const LEAN_START = [
  '--v8-pool-size=1',
  '--no-experimental-websocket',
  '--no-experimental-global-navigator',
  '--no-warnings',
];

/** These overrule OPENSSL_CONF and NODE_USE_ENV_PROXY, which are meant for other programs. */
function deafToVariables({ platform }) {
  return [`--openssl-config=${platform === 'win32' ? 'NUL' : '/dev/null'}`, '--no-use-env-proxy'];
}

const { pieces, target, node, output, prefix } = await json(process.stdin);
const folder = mkdtempSync(join(tmpdir(), 'berth-binary-'));
try {
  // A code cache fits only the build of Node that made it, so where that cannot run, the binary gets none.
  const caches = prefix ? await codeCaches(pieces, [...prefix, node], folder) : {};
  const assets = {};
  for (const [name, source] of Object.entries(pieces)) {
    const length = Buffer.alloc(4);
    length.writeUInt32LE(Buffer.byteLength(source));
    assets[`./${name}`] = join(folder, name);
    writeFileSync(join(folder, name), Buffer.concat([length, Buffer.from(source), caches[name] ?? Buffer.alloc(0)]));
  }
  await bundleProgram('binary-main.mjs', join(folder, 'loader.cjs'));
  await pkg.default(join(folder, 'loader.cjs'), {
    targets: [{ nodeRange: 'node24', platform: PKG_PLATFORMS[target.platform], arch: target.arch, output }],
    nodePath: node,
    // Without this, pkg would run a foreign Node to ask for its version.
    useLocalNode: true,
    signature: true,
    // The last two keep Node away from a container's --env-file, and from NODE_OPTIONS.
    seaConfig: {
      assets,
      // The loader's cache is made by this Node, whatever the target.
      useCodeCache: isHost(target),
      execArgv: [...LEAN_START, ...deafToVariables(target), '--'],
      execArgvExtension: 'none',
    },
  });
  if (prefix) await checkCodeCaches([...prefix, output], folder);
} finally {
  rmSync(folder, { recursive: true });
}
