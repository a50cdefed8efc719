import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync, type Stats } from 'node:fs';
import { join } from 'node:path';
import { attempt, BerthError, errorCode, fileError } from '../base/errors.ts';
import { nameFromLatin1, systemPath } from '../base/raw-names.ts';
import type { Entry } from './entry.ts';

const READ_BYTES = 256 * 1024;

/** Leave a path out, leave out only itself but look inside, or take it. */
export type Choice = 'skip' | 'search' | 'take';

export interface TreeOptions {
  /** Chooses by a path's name in the archive. */
  select?: (name: string) => Choice;
  /** Makes everything root's, so that a build does not depend on who runs it. */
  ownedByRoot?: boolean;
  /** Words the failure to read a file or a directory for lack of permission. */
  denied?: (path: string, kind: 'file' | 'directory') => BerthError;
}

/** The entries for a file or a directory tree, under `name`. With the name "", only a directory's content. */
export function treeEntries(path: string, name: string, options: TreeOptions = {}): Generator<Entry> {
  return new Walk(options).visit(path, name);
}

/** Each system packs the two numbers in its own way. */
export function deviceNumbers(rdev: number, platform: NodeJS.Platform): { devmajor: number; devminor: number } {
  if (platform === 'darwin') return { devmajor: rdev >>> 24, devminor: rdev & 0xffffff };
  return { devmajor: (rdev >> 8) & 0xfff, devminor: (rdev & 0xff) | ((rdev >> 12) & 0xfff00) };
}

class Walk {
  /** The first name of each file that has several. */
  private readonly linked = new Map<string, string>();

  constructor(private readonly options: TreeOptions) {}

  *visit(path: string, name: string): Generator<Entry> {
    const choice = (name && this.options.select?.(name)) || 'take';
    if (choice === 'skip') return;
    const stats = this.access('lstat', path, 'directory', () => lstatSync(systemPath(path)));
    const entry = name && choice === 'take' && this.describe(path, name, stats);
    if (entry) yield entry;
    if (!stats.isDirectory()) return;
    // As Latin-1, names sort by their bytes, and take far less memory than as buffers.
    const children = this.access('open', path, 'directory', () => readdirSync(systemPath(path), 'latin1')).sort();
    for (const bytes of children) {
      const child = nameFromLatin1(bytes);
      yield* this.visit(join(path, child), name ? `${name}/${child}` : child);
    }
  }

  /** Sockets have no form in an archive. */
  private describe(path: string, name: string, stats: Stats): Entry | undefined {
    const { size, rdev } = stats;
    const { uid, gid } = this.options.ownedByRoot ? { uid: 0, gid: 0 } : stats;
    // Windows has no execute bit, so everything gets one, as with docker.
    const mode = process.platform === 'win32' ? (stats.mode | 0o111) & 0o755 : stats.mode & 0o7777;
    // stats.mtime is rounded, at times up to the next second.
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
