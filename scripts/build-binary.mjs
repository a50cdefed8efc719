// Builds dist/berth for this host. The binary runs without an installed Node.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundlePieces } from './lib/bundle.mjs';
import { executableName, HOST } from './lib/embedded-node.mjs';
import { root } from './lib/setup.mjs';
import { makeBinary } from './lib/single-binary.mjs';

const binary = join(root, 'dist', executableName('berth', HOST));
makeBinary(await bundlePieces(), binary);

// When injection fails, pkg can report success and produce a plain Node executable.
const version = execFileSync(binary, ['--version'], { encoding: 'utf8' });
if (!version.startsWith('berth version')) {
  rmSync(binary);
  throw new Error(`the binary is not berth, because --version printed ${version}`);
}
console.log(`${binary}: ${version.trim()}`);
