import { win32 } from 'node:path';
import type { Environment } from './environment.ts';
import { BerthError } from './errors.ts';
import { statIfPresent } from './paths.ts';
import { quote } from './text.ts';

/*
 * Left to itself, Node on Windows looks for a program in the working directory first, which may be a repository that
 * was just fetched. It also knows nothing of PATHEXT, and refuses to start a batch file.
 */

/** What to give Node's spawn. */
export interface Invocation {
  file: string;
  args: readonly string[];
  windowsVerbatimArguments?: boolean;
}

const EXECUTABLES = ['.com', '.exe'];
const STARTABLE = [...EXECUTABLES, '.bat', '.cmd'];

/** How to start a program on PATH, which may be a batch file. On other systems that needs no help. */
export function invocationOf(program: string, args: readonly string[], env: Environment): Invocation {
  if (process.platform !== 'win32') return { file: program, args };
  const file = findOnPath(program, env) ?? nowhere(program);
  return /\.(bat|cmd)$/i.test(file) ? batchInvocation(file, args, env) : { file, args };
}

/** The name under which spawn finds a program that is no batch file. A path stays as it is. */
export function executableOf(program: string, env: Environment): string {
  if (process.platform !== 'win32' || win32.basename(program) !== program) return program;
  return findOnPath(program, env, { endings: EXECUTABLES }) ?? nowhere(program);
}

/** Nothing can lie below a file, so spawn reports this path as it does any missing program. */
function nowhere(program: string): string {
  return win32.join(process.execPath, program);
}

/** Folders on PATH that are relative, and so depend on the working directory, are passed over. */
export function findOnPath(
  program: string,
  env: Environment,
  { endings = STARTABLE, isFile = (path: string): boolean => statIfPresent(path)?.isFile() ?? false } = {},
): string | undefined {
  const listed = (variable(env, 'PATHEXT') || STARTABLE.join(';')).toLowerCase().split(';');
  const names = listed.filter((ending) => endings.includes(ending)).map((ending) => program + ending);
  if (endings.includes(win32.extname(program).toLowerCase())) names.unshift(program);
  // Quotes keep a semicolon in a folder's name.
  const folders = variable(env, 'PATH')?.match(/(?:"[^"]*"|[^;])+/g) ?? [];
  return folders
    .map((folder) => folder.replaceAll('"', ''))
    .filter((folder) => win32.isAbsolute(folder))
    .flatMap((folder) => names.map((name) => win32.join(folder, name)))
    .find(isFile);
}

/** /d skips the user's AutoRun commands, /v:off makes "!" plain text, and /s takes off just the outer quotes. */
export function batchInvocation(script: string, args: readonly string[], env: Environment): Invocation {
  const line = [script, ...args].map(quoteForCmd).join(' ');
  return {
    file: win32.join(variable(env, 'SYSTEMROOT') || 'C:\\Windows', 'System32', 'cmd.exe'),
    args: ['/d', '/v:off', '/s', '/c', `"${line}"`],
    windowsVerbatimArguments: true,
  };
}

/** Between quotes cmd.exe takes all as text, but for a few characters that no escape makes safe in a batch file. */
function quoteForCmd(word: string): string {
  const [unsafe] = /["%\r\n\0]/.exec(word) ?? [];
  if (unsafe) throw new BerthError(`cannot pass ${quote(word)} to cmd.exe, which would act on its ${quote(unsafe)}`);
  // The program that the batch file hands it to would take a last backslash for an escape.
  return /^[\w.:-]+$/.test(word) ? word : `"${word.replace(/\\+$/, '$&$&')}"`;
}

/** Names have no case on Windows, but they do in a copy of the environment. */
function variable(env: Environment, name: string): string | undefined {
  return Object.entries(env).find(([key]) => key.toUpperCase() === name)?.[1];
}
