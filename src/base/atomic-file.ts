import { randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import { type FileHandle, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { BerthError, fileError } from './errors.ts';

export type Content = string | Uint8Array | AsyncIterable<Uint8Array>;

/**
 * Writes a file whole or not at all: on any failure the old one is as it was, and nothing is left beside it.
 * A symlink is written through, and the file keeps its owner.
 */
export async function writeAtomically(path: string, content: Content, mode: number): Promise<void> {
  const target = await followLinks(path);
  const temporary = join(dirname(target), `.${basename(target).slice(0, 60)}.${randomBytes(6).toString('hex')}.tmp`);
  let file: FileHandle | undefined;
  try {
    file = await open(temporary, 'wx', mode);
    const old: Stats | undefined = await stat(target).catch(() => undefined);
    // Only root may give a file away, and it matters to root alone: `sudo berth login` must not lock its user out.
    if (old) await file.chown(old.uid, old.gid).catch(() => {});
    const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
    for await (const piece of pieces) await file.writeFile(piece);
    await file.sync();
    await file.close();
    await rename(temporary, target);
  } catch (error) {
    await file?.close().catch(() => {});
    if (file) await rm(temporary, { force: true });
    throw fileError('write', path, error);
  }
}

/** Where a path leads, even when the last link's target does not exist yet. */
export async function followLinks(path: string): Promise<string> {
  let current = path;
  for (let hops = 0; hops < 40; hops++) {
    const next = await readlink(current).catch(() => undefined);
    if (next === undefined) return current;
    current = resolve(await realpath(dirname(current)), next);
  }
  throw new BerthError(`write ${path}: too many levels of symbolic links`);
}
