// Packs the binary. single-binary.mjs runs this under the Node version that will be embedded, and sends the job on
// stdin.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import pkg from '@yao-pkg/pkg/lib-es5/sea.js';
import { bundleProgram } from './bundle.mjs';
import { checkCodeCaches, codeCaches } from './code-cache.mjs';
import { isHost } from './embedded-node.mjs';

const PKG_PLATFORMS = { linux: 'linux', darwin: 'macos', win32: 'win' };

/**
 * Turns off threads and globals that berth does not use. These must be Node options, because a V8 option would
 * invalidate every code cache.
 */
const LEAN_START = [
  '--v8-pool-size=1',
  '--no-experimental-websocket',
  '--no-experimental-global-navigator',
  '--no-warnings',
];

/** These options override OPENSSL_CONF and NODE_USE_ENV_PROXY, which are meant for other programs. */
function deafToVariables({ platform }) {
  return [`--openssl-config=${platform === 'win32' ? 'NUL' : '/dev/null'}`, '--no-use-env-proxy'];
}

const { pieces, target, node, output, prefix } = await json(process.stdin);
const folder = mkdtempSync(join(tmpdir(), 'berth-binary-'));
try {
  // A code cache works only with the build of Node that created it. If that build cannot run here, there are no caches.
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
    // Without this, pkg would try to run another platform's Node to find its version.
    useLocalNode: true,
    signature: true,
    // The "--" stops Node from interpreting a container's --env-file, and execArgvExtension makes it ignore
    // NODE_OPTIONS.
    seaConfig: {
      assets,
      // The loader's cache is always created by the running Node, so it is valid only for the host.
      useCodeCache: isHost(target),
      execArgv: [...LEAN_START, ...deafToVariables(target), '--'],
      execArgvExtension: 'none',
    },
  });
  if (prefix) await checkCodeCaches([...prefix, output], folder);
} finally {
  rmSync(folder, { recursive: true });
}
