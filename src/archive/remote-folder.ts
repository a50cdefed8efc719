import * as files from '../engine/container-files.ts';
import type { Engine } from '../engine/engine.ts';
import { unpackEntries } from './unpack.ts';

/** Whether a directory in a container is not empty. Only the beginning of its archive is read. */
export async function hasFiles(engine: Engine, container: string, directory: string): Promise<boolean> {
  const { archive } = await files.get(engine, container, `${directory}/.`);
  try {
    for await (const { header } of unpackEntries(archive)) if (!isTopFolder(header.name)) return true;
    return false;
  } finally {
    archive.cancel();
  }
}

/** Whether an archive entry is the folder that contains all the other entries. */
export function isTopFolder(name: string): boolean {
  return /^\.?\/?\.?$/.test(name);
}
