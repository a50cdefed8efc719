import { randomBytes } from 'node:crypto';
import { constants, createReadStream, writeFileSync } from 'node:fs';
import { access, type FileHandle, open, readlink, rename, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { awaitedLater } from './concurrency.ts';
import { BerthError, errorCode, fileError, messageOf } from './errors.ts';
import { type FileContent, namesDescriptor, piecesOf, writeInPlace } from './file-streams.ts';
import { trackAllocation } from './garbage.ts';
import { realPath, statIfPresent } from './paths.ts';
import { nameFromLatin1, systemPath } from './raw-names.ts';

const FLUSH_BYTES = 64 * 1024 * 1024;

/** Whether a path is a pipe, a device or a descriptor. Such a path may be written to, but not replaced or removed. */
export function isStreamPath(path: string): boolean {
  const stats = statIfPresent(path);
  return namesDescriptor(path) || (stats !== undefined && !stats.isFile() && !stats.isDirectory());
}

/**
 * Writes a file atomically. After a failure the old file is unchanged and no temporary file remains.
 *
 * A symlink is followed, and the file keeps its owner. A pipe or a device is written to directly. A file that cannot be
 * replaced, such as a bind-mounted one, is overwritten once all of the new content is available.
 */
export async function writeAtomically(path: string, content: FileContent, mode: number): Promise<void> {
  if (isStreamPath(path)) return writeInPlace(path, content);
  const target = await followLinks(path);
  const mustOverwrite = !(await isWritable(dirname(target))) && (await isWritable(target));
  const draft = join(mustOverwrite ? tmpdir() : dirname(target), `.berth-${randomBytes(6).toString('hex')}.tmp`);
  try {
    await writeDraft(draft, content, mode, target);
    if (!mustOverwrite && (await replace(target, draft))) return;
    await access(systemPath(target), constants.W_OK);
  } catch (error) {
    await rm(systemPath(draft), { force: true }).catch(() => {});
    throw fileError('write', path, error);
  }
  await writeInPlace(target, readDraft(draft)).catch((error: unknown) => {
    throw new BerthError(`${messageOf(error)}; the new content is saved in ${draft}`, { cause: error });
  });
  await rm(systemPath(draft));
}

async function writeDraft(draft: string, content: FileContent, mode: number, target: string): Promise<void> {
  const file: FileHandle = await open(systemPath(draft), 'wx', mode);
  try {
    const old = statIfPresent(target);
    // Only root can change a file's owner, and only root needs to: `sudo berth login` must not lock the user out.
    if (old) await file.chown(old.uid, old.gid).catch(() => {});
    await writeToDisk(file, content);
  } finally {
    await file.close();
  }
}

/** Flushes each part to disk while the next one arrives, so that the final sync is short. */
async function writeToDisk(file: FileHandle, content: FileContent): Promise<void> {
  let flushing: Promise<void> | undefined;
  let unflushed = 0;
  for await (const piece of piecesOf(content)) {
    // A synchronous write is cheaper than passing each piece to the thread pool.
    writeFileSync(file.fd, piece);
    unflushed += piece.length;
    if (unflushed < FLUSH_BYTES) continue;
    unflushed = 0;
    // The system reports a failed write only once, so the result of every flush must be checked.
    await flushing;
    flushing = awaitedLater(file.datasync());
  }
  await flushing;
  await file.sync();
}

async function* readDraft(draft: string): AsyncGenerator<Buffer> {
  for await (const chunk of createReadStream(systemPath(draft), { highWaterMark: 512 * 1024 })) {
    trackAllocation(chunk.length);
    yield chunk;
  }
}

/** Resolves to false when the target is a mount point. */
function replace(target: string, draft: string): Promise<boolean> {
  return rename(systemPath(draft), systemPath(target)).then(
    () => true,
    (error: unknown) => (errorCode(error) === 'EBUSY' ? false : Promise.reject(error)),
  );
}

function isWritable(path: string): Promise<boolean> {
  return access(systemPath(path), constants.W_OK).then(
    () => true,
    () => false,
  );
}

/** Resolves symlinks, even when the target of the last link does not exist yet. */
export async function followLinks(path: string): Promise<string> {
  let current = path;
  for (let hops = 0; hops < 40; hops++) {
    const next = await readlink(systemPath(current), 'latin1').catch(() => undefined);
    if (next === undefined) return current;
    current = resolve(realPath(dirname(current)), nameFromLatin1(next));
  }
  throw new BerthError(`write ${path}: too many levels of symbolic links`);
}
