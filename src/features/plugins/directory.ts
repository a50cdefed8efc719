import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { packEntries } from '../../archive/pack.ts';
import { treeEntries } from '../../archive/tree.ts';
import { attempt, BerthError, withPrefix } from '../../base/errors.ts';
import { decodeFirst, goType } from '../../base/go-json.ts';
import { absolutePath } from '../../base/paths.ts';
import { readSmallFile } from '../../base/small-file.ts';

/** Packs a directory that has a config.json and a rootfs. Files keep their owners, which the plugin will see. */
export function packPlugin(directory: string): AsyncIterable<Buffer> {
  const root = absolutePath(directory);
  if (!attempt('lstat', root, () => lstatSync(root)).isDirectory()) throw new BerthError('context must be a directory');
  checkConfig(join(directory, 'config.json'));
  return packEntries(treeEntries(root, ''));
}

/** Avoids the upload if the file is not a JSON object. The engine checks its fields. */
function checkConfig(path: string): void {
  const text = readSmallFile(path).toString();
  withPrefix(path, () => {
    const { fault } = decodeFirst(text, goType.struct('types.PluginConfig', {}));
    if (fault) throw new BerthError(fault);
  });
}
