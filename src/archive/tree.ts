import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { attempt, BerthError, errorCode, fileError } from '../base/errors.ts';
import { collectOldGarbage } from '../base/garbage.ts';
import { nameFromLatin1, systemPath } from '../base/raw-names.ts';
import type { TarEntry } from './entry.ts';

const READ_BYTES = 256 * 1024;

/** The names of a huge folder make the heap large, and V8 then lets garbage pile up in proportion to it. */
const ENTRIES_PER_COLLECTION = 20_000;

/** "skip" omits a path, "search" omits it but looks inside it, and "take" includes it. */
export type PathChoice = 'skip' | 'search' | 'take';

export interface TreeOptions {
  /** Decides whether to include a path, given its name in the archive. */
  select?: (name: string) => PathChoice;
  /** Makes root the owner of every entry, so that a build does not depend on who runs it. */
  ownedByRoot?: boolean;
  /** Creates the error for a file or directory that we have no permission to read. */
  denied?: (path: string, kind: 'file' | 'directory') => BerthError;
}

/** Yields the entries for a file or directory tree under `name`. If `name` is "", only the contents are included. */
export function treeEntries(path: string, name: string, options: TreeOptions = {}): Generator<TarEntry> {
  return new Walk(options).visit(path, name);
}

/** Each system packs the major and minor numbers differently. */
export function deviceNumbers(rdev: number, platform: NodeJS.Platform): { devmajor: number; devminor: number } {
  if (platform === 'darwin') return { devmajor: rdev >>> 24, devminor: rdev & 0xffffff };
  return { devmajor: (rdev >> 8) & 0xfff, devminor: (rdev & 0xff) | ((rdev >> 12) & 0xfff00) };
}

class Walk {
  /** The first name seen for each file that has several hard links. */
  private readonly linked = new Map<string, string>();

  constructor(private readonly options: TreeOptions) {}

  *visit(path: string, name: string): Generator<TarEntry> {
    const choice = (name && this.options.select?.(name)) || 'take';
    if (choice === 'skip') return;
    const stats = this.access('lstat', path, 'directory', () => lstatSync(systemPath(path)));
    const entry = name && choice === 'take' && this.describe(path, name, stats);
    if (entry) yield entry;
    if (!stats.isDirectory()) return;
    // As Latin-1, names sort by their bytes, and take far less memory than as buffers.
    const children = this.access('open', path, 'directory', () => readdirSync(systemPath(path), 'latin1')).sort();
    for (const [at, bytes] of children.entries()) {
      if ((at + 1) % ENTRIES_PER_COLLECTION === 0) collectOldGarbage();
      const child = nameFromLatin1(bytes);
      yield* this.visit(join(path, child), name ? `${name}/${child}` : child);
    }
  }

  /** Returns undefined for a socket, which an archive cannot represent. */
  private describe(path: string, name: string, stats: Stats): TarEntry | undefined {
    const { size, rdev } = stats;
    const { uid, gid } = this.options.ownedByRoot ? { uid: 0, gid: 0 } : stats;
    // Windows has no execute bit, so everything gets one, as with docker.
    const mode = process.platform === 'win32' ? (stats.mode | 0o111) & 0o755 : stats.mode & 0o7777;
    // stats.mtime is rounded, sometimes up to the next second.
    const common = { name, uid, gid, mode, mtime: new Date(Math.floor(stats.mtimeMs)) };
    if (stats.isDirectory()) return { header: { ...common, name: `${name}/`, type: 'directory' } };
    if (stats.isSymbolicLink()) {
      const linkname = nameFromLatin1(attempt('readlink', path, () => readlinkSync(systemPath(path), 'latin1')));
      return { header: { type: 'symlink', linkname, ...common } };
    }
    if (stats.isFIFO()) return { header: { ...common, type: 'fifo' } };
    if (stats.isCharacterDevice() || stats.isBlockDevice()) {
      const numbers = deviceNumbers(rdev, process.platform);
      return { header: { ...common, ...numbers, type: stats.isBlockDevice() ? 'block-device' : 'character-device' } };
    }
    if (!stats.isFile()) return undefined;
    const linkname = stats.nlink > 1 && this.earlierName(path, name);
    if (linkname) return { header: { type: 'link', linkname, ...common } };
    return { header: { type: 'file', size, ...common }, content: this.read(path, size) };
  }

  private earlierName(path: string, name: string): string | undefined {
    const { dev, ino } = attempt('lstat', path, () => lstatSync(systemPath(path), { bigint: true }));
    const key = ((dev << 64n) | ino).toString(36);
    const earlier = this.linked.get(key);
    if (!earlier) this.linked.set(key, name);
    return earlier;
  }

  private *read(path: string, size: number): Generator<Buffer> {
    const descriptor = this.access('open', path, 'file', () => openSync(systemPath(path), 'r'));
    try {
      for (let left = size; left > 0; ) {
        const chunk = Buffer.allocUnsafe(Math.min(left, READ_BYTES));
        const length = attempt('read', path, () => readSync(descriptor, chunk));
        if (length === 0) throw new BerthError(`read ${path}: the file shrank while it was being sent`);
        left -= length;
        yield chunk.subarray(0, length);
      }
    } finally {
      closeSync(descriptor);
    }
  }

  private access<T>(operation: string, path: string, kind: 'file' | 'directory', step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw (errorCode(error) === 'EACCES' && this.options.denied?.(path, kind)) || fileError(operation, path, error);
    }
  }
}
