// npm runs this before it packs the project, and when it installs it from a Git URL.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './lib/setup.mjs';

/**
 * For `npm install -g git+…`, npm prepares its temporary clone with another install, which is global too. That links
 * the clone in as the installed package, and the clone is then deleted. A real directory gets the files instead.
 */
function undoLinkToTemporaryClone() {
  const { npm_config_global_prefix: prefix } = process.env;
  if (!prefix || !/_cacache[\\/]tmp[\\/]git-clone/.test(root)) return;
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules/berth');
  if (
    !lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() ||
    realpathSync(installed) !== realpathSync(root)
  )
    return;
  unlinkSync(installed);
  mkdirSync(installed);
}

await import('./build.mjs');
undoLinkToTemporaryClone();
