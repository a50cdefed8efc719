import { chmodSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { ensureDependencies, programPath, root } from './setup.mjs';

/** Windows has no sh. There npm writes a wrapper from this line, in which "--" keeps Node away from --env-file. */
const WINDOWS_SHEBANG = '#!/usr/bin/env -S node --no-warnings --';

const SCRIPTS_AS_TEXT = { '.bash': 'text', '.zsh': 'text', '.fish': 'text', '.ps1': 'text' };

const COMMON_JS = {
  platform: 'node',
  target: 'node20.18',
  format: 'cjs',
  // Less text to read at every start. Names are kept, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  // A lazy import becomes a lazy require, which is all that a single executable has.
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
    // Its build for Node prints to stdout when a variable such as LOG_STREAM is set.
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
 * Everything in one file, in which each module is evaluated only when it is first imported.
 * `exported` holds variables for Node, and the other options are esbuild's.
 */
export async function bundleLauncher(outfile, { exported = {}, ...options } = {}) {
  const banner = { js: launcherHead(exported) };
  await build({ ...COMMON_JS, outfile, define: { IS_BINARY: 'false' }, banner, ...options });
  chmodSync(outfile, 0o755);
}

/** Makes one CommonJS file of a program in scripts/lib/programs. */
export async function bundleProgram(name, outfile) {
  const entryPoints = [programPath(name)];
  await build({ ...COMMON_JS, entryPoints, outfile, plugins: [], target: 'node24' });
}

/**
 * The same code in many small pieces, each a function of `module` and `require`, by name, starting at "main.js".
 * Merely reading a megabyte of code costs a tenth of a start, so the binary reads only the pieces that a command needs.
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
 * esbuild splits only into ES modules, which a single executable cannot load. Its own conversion wraps every export
 * in a getter, which doubles the cost of loading a small piece. Its pieces have no cycles and a fixed form, so this
 * does; a statement that it missed would fail the build, when the piece is compiled.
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
