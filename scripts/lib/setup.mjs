import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The path of one of the programs that the build puts into the launcher or the binary. */
export function programPath(name) {
  return join(root, 'scripts/lib/programs', name);
}

export function npm(args, cwd = root) {
  // Under `npm run`, that very npm is used, which spares Windows a shell.
  const [program, ...before] = process.env.npm_execpath?.endsWith('npm-cli.js')
    ? [process.execPath, process.env.npm_execpath]
    : ['npm'];
  // An install that npm itself started, as from a Git URL, would otherwise inherit --global or --omit.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|prefix|omit|dry_run)$/i.test(name)),
  );
  const { status } = spawnSync(program, [...before, ...args, '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd,
    env,
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new Error(`npm ${args.join(' ')} failed`);
}

/** Lets every script work in a fresh clone. Scripts import packages only after calling this. */
export function ensureDependencies() {
  const [installed, locked] = [join(root, 'node_modules/.package-lock.json'), join(root, 'package-lock.json')];
  const isCurrent =
    existsSync(join(root, 'node_modules/esbuild')) &&
    existsSync(installed) &&
    statSync(installed).mtimeMs + 5000 >= statSync(locked).mtimeMs;
  if (!isCurrent) npm(['ci', '--ignore-scripts', '--include=dev']);
}
