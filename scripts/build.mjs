// Builds the launcher that package.json's "bin" names.
import { join } from 'node:path';
import { bundle } from './lib/bundle.mjs';
import { root } from './lib/setup.mjs';

await bundle(join(root, 'dist/berth.cjs'));
