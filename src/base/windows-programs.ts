import { win32 } from 'node:path';
import type { Environment } from './environment.ts';
import { BerthError } from './errors.ts';
import { statIfPresent } from './paths.ts';
import { quote } from './text.ts';

/**
 * On Windows, Node looks for a program in the working directory first. That is unsafe when the directory is a
 * repository that was just fetched. Node also ignores PATHEXT, and refuses to start a batch file.
 */

/** The arguments for Node's spawn. */
export interface SpawnArguments {
  file: string;
  args: readonly string[];
  windowsVerbatimArguments?: boolean;
}

const EXECUTABLES = ['.com', '.exe'];
const STARTABLE = [...EXECUTABLES, '.bat', '.cmd'];

/** Works out how to start a program on PATH, which may be a batch file. Other systems need no special handling. */
export function invocationOf(program: string, args: readonly string[], env: Environment): SpawnArguments {
  if (process.platform !== 'win32') return { file: program, args };
  const file = findOnPath(program, env) ?? nonexistentPath(program);
  return /\.(bat|cmd)$/i.test(file) ? batchInvocation(file, args, env) : { file, args };
}

/** Returns the name to pass to spawn for a program that is not a batch file. A path is returned unchanged. */
export function executableOf(program: string, env: Environment): string {
  if (process.platform !== 'win32' || win32.basename(program) !== program) return program;
  return findOnPath(program, env, { endings: EXECUTABLES }) ?? nonexistentPath(program);
}

/** Returns a path below a regular file. It cannot exist, so spawn reports it like any other missing program. */
function nonexistentPath(program: string): string {
  return win32.join(process.execPath, program);
}

/** Skips relative folders on PATH, because they depend on the working directory. */
export function findOnPath(
  program: string,
  env: Environment,
  { endings = STARTABLE, isFile = (path: string): boolean => statIfPresent(path)?.isFile() ?? false } = {},
): string | undefined {
  const listed = (variable(env, 'PATHEXT') || STARTABLE.join(';')).toLowerCase().split(';');
  const names = listed.filter((ending) => endings.includes(ending)).map((ending) => program + ending);
  if (endings.includes(win32.extname(program).toLowerCase())) names.unshift(program);
  // A semicolon inside quotes is part of the folder's name.
  const folders = variable(env, 'PATH')?.match(/(?:"[^"]*"|[^;])+/g) ?? [];
  return folders
    .map((folder) => folder.replaceAll('"', ''))
    .filter((folder) => win32.isAbsolute(folder))
    .flatMap((folder) => names.map((name) => win32.join(folder, name)))
    .find(isFile);
}

/** /d skips the user's AutoRun commands, /v:off makes "!" literal, and /s removes only the outer quotes. */
export function batchInvocation(script: string, args: readonly string[], env: Environment): SpawnArguments {
  const line = [script, ...args].map(quoteForCmd).join(' ');
  return {
    file: win32.join(variable(env, 'SYSTEMROOT') || 'C:\\Windows', 'System32', 'cmd.exe'),
    args: ['/d', '/v:off', '/s', '/c', `"${line}"`],
    windowsVerbatimArguments: true,
  };
}

/** cmd.exe treats quoted text literally, except for a few characters that cannot be escaped in a batch file. */
function quoteForCmd(word: string): string {
  const [unsafe] = /["%\r\n\0]/.exec(word) ?? [];
  if (unsafe)
    throw new BerthError(`cannot pass ${quote(word)} to cmd.exe, which would interpret the character ${quote(unsafe)}`);
  // Double any trailing backslashes. The program that the batch file runs would read one as an escape.
  return /^[\w.:-]+$/.test(word) ? word : `"${word.replace(/\\+$/, '$&$&')}"`;
}

/** Variable names are case-insensitive on Windows, but not in a copy of the environment. */
function variable(env: Environment, name: string): string | undefined {
  return Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}
