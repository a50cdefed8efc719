// Writes the release files to dist/release, and runs the binaries in them. See docs/releasing.md.
//
//   release.mjs [--fast] [--check-only] [linux-x64] [linux-arm64] [windows-x64]
import { parseArgs } from 'node:util';
import { checkRelease } from './lib/release/check.mjs';
import { makeRelease } from './lib/release/make.mjs';
import { chooseTargets } from './lib/release/targets.mjs';
import { requireTools } from './lib/release/tools.mjs';

try {
  const options = { fast: { type: 'boolean' }, 'check-only': { type: 'boolean' } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const targets = chooseTargets(positionals);
  requireTools(targets);
  if (!values['check-only']) await makeRelease(targets, values);
  await checkRelease(targets);
} catch (error) {
  console.error(`release: ${error.message}`);
  process.exitCode = 1;
}
