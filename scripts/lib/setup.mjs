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
  // Under `npm run`, the same npm is started through Node, so that Windows does not need a shell.
  const [program, ...before] = process.env.npm_execpath?.endsWith('npm-cli.js')
    ? [process.execPath, process.env.npm_execpath]
    : ['npm'];
  // When npm started this script, as for an install from a Git URL, the child must not inherit --global or --omit.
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

/**
 * Installs the dependencies if needed, so that every script works in a fresh clone. Call it before importing a package.
 */
export function ensureDependencies() {
  const [installed, locked] = [join(root, 'node_modules/.package-lock.json'), join(root, 'package-lock.json')];
  const isCurrent =
    existsSync(join(root, 'node_modules/esbuild')) &&
    existsSync(installed) &&
    statSync(installed).mtimeMs + 5000 >= statSync(locked).mtimeMs;
  if (!isCurrent) npm(['ci', '--ignore-scripts', '--include=dev']);
}
