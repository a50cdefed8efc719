import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { userEnvironment } from '../../base/environment.ts';

/** macOS allows a socket's path 103 bytes. Our folder and file take 24, and ssh adds 17 while it makes the socket. */
const LONGEST_PARENT = 103 - 24 - 17;

/** ssh gives a meaning to %, $, ~, quotes and spaces in a path, and its releases differ in which. */
const PLAIN_PATH = /^\/[\w./+-]*$/;

/** Its stdin ends without a line only when we were killed. */
const CLEAN_UP_IF_ORPHANED = `pid=$1 folder=$2; shift 2
read -r line || { kill "$pid"; ssh "$@"; command -p rm -rf "$folder"; }`;

const EXIT_REQUEST_MS = 1000;

/** A folder that only this user can enter, for the socket of one login. */
export class SocketFolder {
  readonly socket: string;
  private beforeRemoval: (() => void) | undefined;

  /** Gives undefined when there is no place for one. */
  static create(): SocketFolder | undefined {
    for (const parent of [tmpdir(), '/tmp']) {
      if (!PLAIN_PATH.test(parent) || parent.length > LONGEST_PARENT) continue;
      try {
        return new SocketFolder(mkdtempSync(join(parent, 'berth-ssh-')));
      } catch {
        // It is missing, or we may not write there.
      }
    }
    return undefined;
  }

  private constructor(private readonly path: string) {
    this.socket = join(path, 'socket');
    process.setMaxListeners(0).once('exit', this.remove);
  }

  /**
   * Makes sure that the ssh which listens here ends with us: it runs no command, so nothing else would end it.
   * `exitRequest` holds the arguments that ask it to. A signal alone would reach only a script that wraps ssh.
   */
  guard(pid: number | undefined, exitRequest: readonly string[]): void {
    const env = userEnvironment();
    const shell = spawn('/bin/sh', ['-c', CLEAN_UP_IF_ORPHANED, 'sh', String(pid), this.path, ...exitRequest], {
      stdio: ['pipe', 'ignore', 'ignore'],
      env,
      detached: true,
    });
    // Without that shell, every ending but SIGKILL still cleans up.
    shell.on('error', () => {}).stdin?.on('error', () => {});
    this.beforeRemoval = () => {
      if (existsSync(this.socket)) spawnSync('ssh', exitRequest, { stdio: 'ignore', env, timeout: EXIT_REQUEST_MS });
      shell.stdin?.end('\n');
    };
  }

  readonly remove = (): void => {
    process.off('exit', this.remove);
    this.beforeRemoval?.();
    rmSync(this.path, { recursive: true, force: true, maxRetries: 2 });
  };
}
