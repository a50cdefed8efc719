import { chmodSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { ensureDependencies, programPath, root } from './setup.mjs';

/** Windows has no sh, so npm generates a wrapper from this line. The "--" stops Node from interpreting --env-file. */
const WINDOWS_SHEBANG = '#!/usr/bin/env -S node --no-warnings --';

const SCRIPTS_AS_TEXT = { '.bash': 'text', '.zsh': 'text', '.fish': 'text', '.ps1': 'text' };

const COMMON_JS = {
  platform: 'node',
  target: 'node20.18',
  format: 'cjs',
  // Minifying reduces the text that Node reads at every start. Names are kept for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  // A lazy import becomes a lazy require, because a single executable supports only require.
  supported: { 'dynamic-import': false },
};

export async function build(options) {
  ensureDependencies();
  const [esbuild, { startUpPlugin }] = await Promise.all([import('esbuild'), import('./start-up.mjs')]);
  const defaults = {
    absWorkingDir: root,
    entryPoints: ['src/main.ts'],
    bundle: true,
    loader: SCRIPTS_AS_TEXT,
    // yaml's build for Node prints to stdout when a variable such as LOG_STREAM is set, so its browser build is used.
    alias: { yaml: './node_modules/yaml/browser/index.js' },
    plugins: [startUpPlugin],
    logLevel: 'warning',
  };
  return (await esbuild.build({ ...defaults, ...options })).outputFiles;
}

function launcherHead(exported) {
  if (process.platform === 'win32') return WINDOWS_SHEBANG;
  const exports = Object.entries(exported).map(
    ([name, value]) => `export ${name}='${value.replaceAll("'", `'\\''`)}'\n`,
  );
  return readFileSync(programPath('launcher.sh'), 'utf8').replace(/^(?=exec node)/m, () => exports.join(''));
}

/**
 * Bundles the program into one file, in which each module is evaluated only when it is first imported. `exported` holds
 * environment variables to set before Node starts. The other options are passed to esbuild.
 */
export async function bundleLauncher(outfile, { exported = {}, ...options } = {}) {
  const banner = { js: launcherHead(exported) };
  await build({ ...COMMON_JS, outfile, define: { IS_BINARY: 'false' }, banner, ...options });
  chmodSync(outfile, 0o755);
}

/** Bundles a program in scripts/lib/programs into one CommonJS file. */
export async function bundleProgram(name, outfile) {
  const entryPoints = [programPath(name)];
  await build({ ...COMMON_JS, entryPoints, outfile, plugins: [], target: 'node24' });
}

/**
 * Bundles the program into many small pieces. Returns their source by file name, and "main.js" is the entry point. Each
 * piece is a function of `module` and `require`. Just reading a megabyte of code would take a tenth of the start-up
 * time, so the binary reads only the pieces that a command needs.
 */
export async function bundlePieces() {
  const split = {
    splitting: true,
    format: 'esm',
    supported: {},
    minifyWhitespace: false,
    outdir: 'pieces',
    write: false,
  };
  const files = await build({ ...COMMON_JS, ...split, define: { IS_BINARY: 'true' } });
  const { transformSync } = await import('esbuild');
  const compact = (code) =>
    transformSync(`piece = ${code}`, { minify: true, legalComments: 'none' }).code.replace(/^piece=(.*);\s*$/s, '($1)');
  return Object.fromEntries(
    files.map(({ path, text }) => [basename(path), compact(`(function (module, require) {${toCommonJs(text)}\n})`)]),
  );
}

/**
 * Converts a piece to CommonJS. esbuild can split code only into ES modules, which a single executable cannot load.
 * esbuild's own conversion wraps every export in a getter, which doubles the cost of loading a small piece. The pieces
 * have no cycles and a fixed form, so text replacement is enough. If it misses a statement, the build fails when the
 * piece is compiled.
 */
function toCommonJs(module) {
  const code = module
    .replace(/^import (".+");$/gm, 'require($1);')
    .replace(/^import (?:(?:\* as )?([\w$]+),? )?(?:(\{[^}]*\}) )?from (".+");$/gm, (_, whole, names, from) =>
      [whole, names?.replaceAll(' as ', ': ')]
        .flatMap((target) => (target ? `const ${target} = require(${from});` : []))
        .join(''),
    )
    .replace(/\bimport\(("[^"]+")\)/g, 'Promise.resolve().then(() => require($1))')
    .replace(/^export default /m, 'module.exports.default = ')
    .replace(
      /^export (\{[^}]*\});$/m,
      (_, names) => `module.exports = ${names.replace(/(\S+) as ([\w$]+)/g, '$2: $1')};`,
    );
  return `"use strict";${code}`;
}
