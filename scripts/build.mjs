// Builds the launcher that package.json's "bin" names.
import { join } from 'node:path';
import { bundleLauncher } from './lib/bundle.mjs';
import { root } from './lib/setup.mjs';

await bundleLauncher(join(root, 'dist/berth.cjs'));
