import { statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { attempt } from './errors.ts';

let shellDirectory: string | undefined;

/** Tells this module the PWD variable. */
export function setShellDirectory(variable: string | undefined): void {
  shellDirectory = variable;
}

/** As in Go, it is the directory as the shell entered it, symlinks and all, provided that we are still in it. */
export function workingDirectory(): string {
  if (process.platform !== 'win32' && shellDirectory && isAbsolute(shellDirectory) && isCurrent(shellDirectory))
    return shellDirectory;
  return attempt('getwd', '.', () => process.cwd());
}

/** Like Go's filepath.Abs, it takes ".." away by the text, without looking at links. */
export function absolutePath(path: string): string {
  return isAbsolute(path) ? resolve(path) : resolve(workingDirectory(), path);
}

function isCurrent(directory: string): boolean {
  try {
    const [named, current] = [statSync(directory, { bigint: true }), statSync('.', { bigint: true })];
    return named.dev === current.dev && named.ino === current.ino;
  } catch {
    return false;
  }
}
