import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { userEnvironment } from '../../base/environment.ts';

/** macOS limits a socket path to 103 bytes. Our folder and file use 24, and ssh adds 17 while it creates the socket. */
const LONGEST_PARENT = 103 - 24 - 17;

/** ssh interprets %, $, ~, quotes and spaces in a path, and the details differ between releases. */
const PLAIN_PATH = /^\/[\w./+-]*$/;

/** This script's stdin ends without a line only if berth was killed. */
const CLEAN_UP_IF_ORPHANED = `pid=$1 folder=$2; shift 2
read -r line || { kill "$pid"; ssh "$@"; command -p rm -rf "$folder"; }`;

const EXIT_REQUEST_MS = 1000;

/** A folder that only this user can enter, for the socket of one login. */
export class SocketFolder {
  readonly socket: string;
  private beforeRemoval: (() => void) | undefined;

  /** Returns undefined if no suitable parent folder exists. */
  static create(): SocketFolder | undefined {
    for (const parent of [tmpdir(), '/tmp']) {
      if (!PLAIN_PATH.test(parent) || parent.length > LONGEST_PARENT) continue;
      try {
        return new SocketFolder(mkdtempSync(join(parent, 'berth-ssh-')));
      } catch {
        // The parent is missing or is not writable.
      }
    }
    return undefined;
  }

  private constructor(private readonly path: string) {
    this.socket = join(path, 'socket');
    process.setMaxListeners(0).once('exit', this.remove);
  }

  /**
   * Ensures that the ssh process on this socket ends when berth does. It runs no command, so nothing else would end it.
   * `exitRequest` holds the ssh arguments that ask it to exit. A signal is not enough, because it might reach only a
   * script that wraps ssh.
   */
  guard(pid: number | undefined, exitRequest: readonly string[]): void {
    const env = userEnvironment();
    const shell = spawn('/bin/sh', ['-c', CLEAN_UP_IF_ORPHANED, 'sh', String(pid), this.path, ...exitRequest], {
      stdio: ['pipe', 'ignore', 'ignore'],
      env,
      detached: true,
    });
    // If the shell cannot start, we still clean up in every case except SIGKILL.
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
