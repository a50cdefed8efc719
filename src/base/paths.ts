import { readdirSync, readlinkSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { attempt, BerthError, errorCode, fileError, messageOf } from './errors.ts';
import { nameFromLatin1, systemPath } from './raw-names.ts';

let shellDirectory: string | undefined;

/** Tells this module the PWD variable. */
export function setShellDirectory(variable: string | undefined): void {
  shellDirectory = variable;
}

/** As in Go, it is the directory as the shell entered it, symlinks and all, provided that we are still in it. */
export function workingDirectory(): string {
  if (process.platform !== 'win32' && shellDirectory && isAbsolute(shellDirectory) && isCurrent(shellDirectory))
    return shellDirectory;
  try {
    const directory = process.cwd();
    // Node has replaced the bytes that are not UTF-8.
    return directory.includes('\ufffd') ? nameFromLatin1(realpathSync.native('.', 'latin1')) : directory;
  } catch (error) {
    const hint = errorCode(error) === 'ENOENT' ? ' (the working directory has been deleted)' : '';
    throw new BerthError(`getwd: ${messageOf(error)}${hint}`, { cause: error });
  }
}

/** Like Go's filepath.Abs, it takes ".." away by the text, without looking at links. */
export function absolutePath(path: string): string {
  return isAbsolute(path) ? resolve(path) : resolve(workingDirectory(), path);
}

/** An absolute path with every link resolved. A failure names the first part that is missing, as in Go. */
export function realPath(path: string): string {
  try {
    return nameFromLatin1(realpathSync.native(systemPath(path), 'latin1'));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || dirname(path) === path) throw fileError('lstat', path, error);
    const parent = realPath(dirname(path));
    const last = join(parent, basename(path));
    // Either it is missing itself, which fails here, or it is a link that leads nowhere.
    const target = attempt('lstat', last, () => readlinkSync(systemPath(last), 'latin1'));
    throw fileError('lstat', resolve(parent, nameFromLatin1(target)), error);
  }
}

/** What a path leads to, if anything that we may look at. */
export function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(systemPath(path));
  } catch {
    return undefined;
  }
}

/** Whether a path is a directory or lies below it, by the text of the two absolute paths. */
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

/** The names in a folder, in order. With an error that `meansAbsent` lists, there are none. */
export function namesIn(folder: string, meansAbsent: readonly string[] = ['ENOENT']): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (meansAbsent.includes(errorCode(error) ?? '')) return [];
    throw fileError('open', folder, error);
  }
}
