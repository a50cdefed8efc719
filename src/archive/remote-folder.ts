import * as files from '../engine/container-files.ts';
import type { Engine } from '../engine/engine.ts';
import { unpackEntries } from './unpack.ts';

/** Whether a directory of a container has anything in it. Only the beginning of its archive is read. */
export async function hasFiles(engine: Engine, container: string, directory: string): Promise<boolean> {
  const { archive } = await files.get(engine, container, `${directory}/.`);
  try {
    for await (const { header } of unpackEntries(archive)) if (!isTopFolder(header.name)) return true;
    return false;
  } finally {
    archive.cancel();
  }
}

/** Whether an entry of an archive stands for the folder that all the others are in. */
export function isTopFolder(name: string): boolean {
  return /^\.?\/?\.?$/.test(name);
}
