import { chmodSync } from 'node:fs';
import { ensureDependencies, root } from './setup.mjs';

/** "--" keeps Node from taking a container's --env-file for its own. */
const SHEBANG = '#!/usr/bin/env -S node --';

const SCRIPTS_AS_TEXT = { '.bash': 'text', '.zsh': 'text', '.fish': 'text', '.ps1': 'text' };

/** Bundles everything into one CommonJS file, in which each module is evaluated only when it is first imported. */
export async function bundle(outfile, { isBinary = false, entry = 'src/main.ts' } = {}) {
  ensureDependencies();
  const [{ build }, { startUpPlugin }] = await Promise.all([import('esbuild'), import('./start-up.mjs')]);
  await build({
    absWorkingDir: root,
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    target: 'node20.18',
    format: 'cjs',
    // Less text to read at every start. Names are kept, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    // A built-in module that is imported lazily is then required, which a single executable can do.
    supported: { 'dynamic-import': false },
    define: { IS_BINARY: String(isBinary) },
    banner: isBinary ? {} : { js: SHEBANG },
    loader: SCRIPTS_AS_TEXT,
    plugins: [startUpPlugin],
    logLevel: 'warning',
  });
  chmodSync(outfile, 0o755);
}
