// npm runs this before it packs the project, and when it installs it from a Git URL.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './lib/setup.mjs';

/**
 * For `npm install -g git+…`, npm prepares its temporary clone with a second install, which is also global. That
 * install makes the package a link to the clone, and the clone is then deleted. This function replaces the link with a
 * real directory, into which npm unpacks the files.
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
