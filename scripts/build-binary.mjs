// Builds dist/berth, which needs no Node, for this host.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bundlePieces } from './lib/bundle.mjs';
import { root } from './lib/setup.mjs';
import { EXE, makeBinary } from './lib/single-binary.mjs';

const binary = join(root, `dist/berth${EXE}`);
makeBinary(await bundlePieces(), binary);

// When injection fails, pkg can report success and leave a bare Node behind.
const version = execFileSync(binary, ['--version'], { encoding: 'utf8' });
if (!version.startsWith('berth version')) {
  rmSync(binary);
  throw new Error(`the binary is not berth: it answered --version with ${version}`);
}
console.log(`${binary}: ${version.trim()}`);
