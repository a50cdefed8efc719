import { readdirSync, readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { attempt, BerthError, errorCode, fileError, messageOf } from './errors.ts';
import { nameFromLatin1, systemPath } from './raw-names.ts';

let shellDirectory: string | undefined;

/** Records the value of the PWD variable. */
export function setShellDirectory(variable: string | undefined): void {
  shellDirectory = variable;
}

/** Like Go's os.Getwd, prefers PWD with its symlinks unresolved, as long as it still names the current directory. */
export function workingDirectory(): string {
  if (process.platform !== 'win32' && shellDirectory && isAbsolute(shellDirectory) && isCurrent(shellDirectory))
    return shellDirectory;
  try {
    const directory = process.cwd();
    // U+FFFD shows that Node replaced bytes that are not UTF-8, so read the path again as raw bytes.
    return directory.includes('\ufffd') ? nameFromLatin1(realpathSync.native('.', 'latin1')) : directory;
  } catch (error) {
    const hint = errorCode(error) === 'ENOENT' ? ' (the working directory has been deleted)' : '';
    throw new BerthError(`getwd: ${messageOf(error)}${hint}`, { cause: error });
  }
}

/** Like Go's filepath.Abs, removes ".." lexically, without following symlinks. */
export function absolutePath(path: string): string {
  return isAbsolute(path) ? resolve(path) : resolve(workingDirectory(), path);
}

/** Resolves every symlink in a path. As in Go, an error names the first component that is missing. */
export function realPath(path: string): string {
  try {
    return nameFromLatin1(realpathSync.native(systemPath(path), 'latin1'));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || dirname(path) === path) throw fileError('lstat', path, error);
    const parent = realPath(dirname(path));
    const last = join(parent, basename(path));
    // If the last component is missing, this call throws. Otherwise it is a dangling symlink.
    const target = attempt('lstat', last, () => readlinkSync(systemPath(last), 'latin1'));
    throw fileError('lstat', resolve(parent, nameFromLatin1(target)), error);
  }
}

/** Returns the stats of a path's target, or undefined if it is missing or inaccessible. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(systemPath(path));
  } catch {
    return undefined;
  }
}

/** Whether `path` is `directory` or is inside it. Both must be absolute, and are compared lexically. */
export function isWithin(directory: string, path: string): boolean {
  const way = relative(directory, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

function isCurrent(directory: string): boolean {
  try {
    const [named, current] = [statSync(directory, { bigint: true }), statSync('.', { bigint: true })];
    return named.dev === current.dev && named.ino === current.ino;
  } catch {
    return false;
  }
}

/** Returns the sorted names in a folder, or an empty list after an error whose code is in `meansAbsent`. */
export function namesIn(folder: string, meansAbsent: readonly string[] = ['ENOENT']): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (meansAbsent.includes(errorCode(error) ?? '')) return [];
    throw fileError('open', folder, error);
  }
}
