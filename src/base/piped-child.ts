import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { userEnvironment } from './environment.ts';
import { invocationOf } from './windows-programs.ts';

export interface PipedChild {
  stdin: Writable;
  stdout: Readable;
  /** Resolves to the exit code or the signal name after stdout has ended. Rejects if the program cannot start. */
  ended: Promise<number | string>;
  stop(): void;
}

const [SHELL, CAT] = ['/bin/sh', '/bin/cat'];

/**
 * Runs "$@" between two pipes, with descriptor 3 for its stderr, and writes its exit code to descriptor 4. Nothing is
 * written there when the program does not exist.
 */
const PIPELINE = `command -v "$1" >/dev/null && ${CAT} 3>&- 4>&- | { "$@" 2>&3 3>&- 4>&-; echo $? >&4; } | ${CAT}`;

/**
 * Starts a program that shares our stderr. Node's "pipes" are really sockets, and on Linux a program cannot open a
 * socket as /dev/stdin or /dev/stdout. So on Linux we use a shell to create real pipes.
 */
export function spawnOnPipes(program: string, args: readonly string[]): PipedChild {
  const env = userEnvironment();
  if (process.platform !== 'linux' || !existsSync(SHELL) || !existsSync(CAT)) {
    const { file, args: words, ...options } = invocationOf(program, args, env ?? {});
    const child = spawn(file, words, { ...options, stdio: ['pipe', 'pipe', 'inherit'], env });
    return describe(child, endOf(child));
  }
  const shell = spawn(SHELL, ['-c', PIPELINE, 'sh', program, ...args], {
    stdio: ['pipe', 'pipe', 'ignore', 2, 'pipe'],
    env,
  });
  const ended = Promise.all([endOf(shell), text(shell.stdio[4] as Readable)]).then(([shellStatus, reported]) => {
    if (reported) return Number(reported);
    if (typeof shellStatus === 'string') return shellStatus;
    throw Object.assign(new Error(`${program} does not exist`), { code: 'ENOENT' });
  });
  return describe(shell, ended);
}

async function endOf(child: ChildProcess): Promise<number | string> {
  const [code, signal] = await once(child, 'close');
  return code ?? signal;
}

function describe(child: ChildProcess, ended: Promise<number | string>): PipedChild {
  const [stdin, stdout] = [child.stdin as Writable, child.stdout as Readable];
  const stop = (): void => {
    child.kill();
    stdout.destroy();
  };
  return { stdin, stdout, ended, stop };
}
