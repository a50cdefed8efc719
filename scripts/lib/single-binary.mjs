import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { npm, root } from './setup.mjs';

/** Exact, since programs/tiering-budget.mjs and the options in pack-binary.mjs depend on this Node's V8 and defaults. */
const NODE_VERSION = '24.24.0';

const PLATFORM = { linux: 'linux', darwin: 'macos', win32: 'win' }[process.platform];
export const EXE = process.platform === 'win32' ? '.exe' : '';

/** The Node that goes into the binary. It comes from npm, so that the build needs no other host. */
function embeddedNode() {
  if (!PLATFORM || !['x64', 'arm64'].includes(process.arch))
    throw new Error(`no binary can be built on ${process.platform} ${process.arch}`);
  // npm has no Node 24 for Windows on ARM. The running one serves if it is that version; x64 runs there too.
  if (process.platform === 'win32' && process.arch === 'arm64' && process.versions.node === NODE_VERSION)
    return process.execPath;
  const host = process.platform === 'win32' ? 'win-x64' : `${process.platform}-${process.arch}`;
  const name = host === 'darwin-arm64' ? `node-bin-${host}` : `node-${host}`;
  const folder = join(root, 'node_modules/.cache/embedded-node');
  const node = join(folder, 'node_modules', name, `bin/node${EXE}`);
  if (!existsSync(node) || execFileSync(node, ['--version'], { encoding: 'utf8' }).trim() !== `v${NODE_VERSION}`) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(
      join(folder, 'package.json'),
      JSON.stringify({ private: true, dependencies: { [name]: NODE_VERSION } }),
    );
    npm(['install', '--ignore-scripts', '--no-bin-links', '--force'], folder);
  }
  return node;
}

/** Makes one executable of CommonJS pieces. pkg embeds the Node that runs it, so the rest happens under that one. */
export function makeBinary(pieces, output) {
  const draft = `${output}.draft${EXE}`;
  mkdirSync(dirname(output), { recursive: true });
  const packer = fileURLToPath(new URL('pack-binary.mjs', import.meta.url));
  // Options would become part of the code caches' fingerprint, and the binary would reject them.
  const env = { ...process.env, NODE_OPTIONS: undefined };
  execFileSync(embeddedNode(), [packer, PLATFORM, draft], {
    env,
    input: JSON.stringify(pieces),
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  // Renaming works even while the old binary is running.
  renameSync(draft, output);
}
