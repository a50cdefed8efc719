import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { type Header, pack } from 'tar-stream';
import { attempt, BerthError } from '../base/errors.ts';
import { noteBuffers } from '../base/garbage.ts';

const READ_BYTES = 256 * 1024;

export interface Entry {
  header: Partial<Header> & Pick<Header, 'name'>;
  content?: Iterable<Buffer> | AsyncIterable<Buffer>;
}

/** Streams entries as a tar archive, reading each only when the consumer is ready for it. */
export async function* packEntries(entries: Iterable<Entry> | AsyncIterable<Entry>): AsyncGenerator<Buffer> {
  const archive = pack();
  const fill = async (): Promise<void> => {
    for await (const { header, content } of entries) {
      const sink = archive.entry(header).on('error', () => {});
      let wake = (): void => {};
      sink.on('drain', () => wake()).on('close', () => wake());
      const nextTurn = (): Promise<void> =>
        new Promise((resolve) => {
          wake = resolve;
        });
      // A link or a directory has no content.
      if ((header.type ?? 'file') === 'file')
        for await (const chunk of content ?? []) if (!sink.destroyed && !sink.write(chunk)) await nextTurn();
      sink.end(undefined);
      while (!sink.destroyed) await nextTurn();
      if (archive.destroyed) return;
    }
    archive.finalize();
  };
  fill().catch((error) => archive.destroy(error));
  yield* archive as AsyncIterable<Buffer>;
}

export function memoryEntry(name: string, content: Buffer, mode = 0o600): Entry {
  return { header: { name, size: content.length, mode }, content: [content] };
}

export function singleFileArchive(name: string, content: Buffer): AsyncGenerator<Buffer> {
  return packEntries([memoryEntry(name, content)]);
}

export interface TreeOptions {
  /** By a path's name in the archive: leave it out, leave out only itself but look inside, or take it. */
  select?: (name: string) => 'skip' | 'search' | 'take';
  /** Makes everything root's, so that a build does not depend on who runs it. */
  ownedByRoot?: boolean;
}

/** The entries for a file or a directory tree, under `name`. With the name "", only a directory's content. */
export function* treeEntries(
  path: string,
  name: string,
  options: TreeOptions = {},
  linked = new Map<string, string>(),
): Generator<Entry> {
  const choice = (name && options.select?.(name)) || 'take';
  if (choice === 'skip') return;
  const stats = attempt('lstat', path, () => lstatSync(path));
  const entry = name && choice === 'take' && describe(path, name, stats, linked);
  if (entry) yield options.ownedByRoot ? { ...entry, header: { ...entry.header, uid: 0, gid: 0 } } : entry;
  if (!stats.isDirectory()) return;
  const children = attempt('open', path, () => readdirSync(path)).sort();
  for (const child of children)
    yield* treeEntries(join(path, child), name ? `${name}/${child}` : child, options, linked);
}

/** `linked` remembers the first name of each file that has several. Sockets have no form in an archive. */
function describe(path: string, name: string, stats: Stats, linked: Map<string, string>): Entry | undefined {
  const { uid, gid, mtime, size, rdev } = stats;
  // Windows has no execute bit, so everything gets one, as with docker.
  const mode = process.platform === 'win32' ? (stats.mode | 0o111) & 0o755 : stats.mode & 0o7777;
  // tar-stream takes a mode of 0 for "none given", and would make the file readable.
  const common = { name, uid, gid, mtime, mode: mode || 0o10000 };
  if (stats.isDirectory()) return { header: { ...common, name: `${name}/`, type: 'directory' } };
  if (stats.isSymbolicLink())
    return { header: { ...common, type: 'symlink', linkname: attempt('readlink', path, () => readlinkSync(path)) } };
  if (stats.isFIFO()) return { header: { ...common, type: 'fifo' } };
  if (stats.isCharacterDevice() || stats.isBlockDevice()) {
    const numbers = { devmajor: (rdev >> 8) & 0xfff, devminor: (rdev & 0xff) | ((rdev >> 12) & 0xfff00) };
    return { header: { ...common, ...numbers, type: stats.isBlockDevice() ? 'block-device' : 'character-device' } };
  }
  if (!stats.isFile()) return undefined;
  if (stats.nlink > 1) {
    const { dev, ino } = lstatSync(path, { bigint: true });
    const linkname = linked.get(`${dev}:${ino}`);
    if (linkname) return { header: { ...common, type: 'link', linkname } };
    linked.set(`${dev}:${ino}`, name);
  }
  return { header: { ...common, type: 'file', size }, content: readContent(path, size) };
}

function* readContent(path: string, size: number): Generator<Buffer> {
  const descriptor = attempt('open', path, () => openSync(path, 'r'));
  try {
    for (let left = size; left > 0; ) {
      const chunk = Buffer.allocUnsafe(Math.min(left, READ_BYTES));
      const length = attempt('read', path, () => readSync(descriptor, chunk));
      if (length === 0) throw new BerthError(`read ${path}: the file shrank while it was being sent`);
      left -= length;
      noteBuffers(length);
      yield chunk.subarray(0, length);
    }
  } finally {
    closeSync(descriptor);
  }
}
