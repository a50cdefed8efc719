import type { Duplex } from 'node:stream';
import { awaitedLater, sleep } from '../../../base/concurrency.ts';
import { BerthError, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import type { HijackedConnection } from '../../../engine/engine.ts';
import { flag } from '../../../flags/flag.ts';
import { copyContainerOutput } from '../../../streams/demultiplex.ts';
import { DetachWatcher, parseDetachKeys } from '../../../streams/detach-keys.ts';
import { isBackgroundJob } from '../../../streams/foreground.ts';

export const detachKeysFlag = flag.string('--detach-keys', 'Keys that detach from the container and leave it running', {
  complete: ['ctrl-p,ctrl-q'],
  defaultText: 'ctrl-p,ctrl-q',
});

/** What `attach` and `exec` fail with when the user detaches. */
export const DETACHED = 'read escape sequence';

/** How often a background job looks whether it has been brought to the foreground. */
const FOREGROUND_POLL_MS = 100;

export interface SessionOptions {
  stdin: boolean;
  tty: boolean;
  detachKeys?: string;
}

export type Resize = (size: { rows: number; columns: number }) => Promise<void>;

/** Checks, before anything is changed on the engine, that a session can be held. Fills in config.json's detach keys. */
export function planSession(io: Io, { stdin, tty, detachKeys }: SessionOptions): SessionOptions {
  if (stdin) requireTerminal(io, tty);
  const keys = detachKeys || io.config.detachKeys;
  if (stdin && tty) parseDetachKeys(keys);
  return { stdin, tty, detachKeys: keys };
}

export function requireTerminal(io: Io, tty: boolean): void {
  if (tty && !io.stdin.isTerminal) throw new BerthError('the input device is not a TTY');
}

/** Our streams, connected to those of a process in a container. */
export class Session {
  /** Settles when the process's output has ended, or the user has typed the detach keys. */
  readonly finished: Promise<'ended' | 'detached'>;
  private readonly cleanups: (() => void)[] = [];

  constructor(
    private readonly io: Io,
    private readonly connection: HijackedConnection,
    private readonly options: SessionOptions,
  ) {
    this.cleanups.push(io.spinner.suspend(), () => connection.body.cancel());
    const ended = copyContainerOutput(connection.body, io, options.tty).then(() => 'ended' as const);
    // The end of our stdin is not the end of the session: the process may have more to say.
    const detached = options.stdin ? this.sendInput().then((didDetach) => (didDetach ? 'detached' : ended)) : ended;
    this.finished = awaitedLater(Promise.race([ended, detached]).finally(() => this.close()));
  }

  /** Gives the process our terminal's size, now and whenever that changes. */
  followTerminalSize(resize: Resize): void {
    const { stdout } = this.io;
    const { terminal } = stdout;
    if (!this.options.tty || !terminal || this.cleanups.length === 0) return;
    const send = async (): Promise<void> => {
      // The process may not have its terminal yet.
      for (let attempt = 1; stdout.size && this.cleanups.length > 0; attempt++) {
        try {
          return await resize(stdout.size);
        } catch (error) {
          if (attempt === 10) return this.io.debug(`resize failed: ${messageOf(error)}`);
          await sleep(10 * attempt, this.io.signal);
        }
      }
    };
    const listener = (): void => void awaitedLater(send());
    terminal.on('resize', listener);
    this.cleanups.push(() => terminal.off('resize', listener));
    listener();
  }

  /** Restores the terminal and hangs up. It may be called more than once. */
  close(): void {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
  }

  /** Resolves to whether the user detached. */
  private async sendInput(): Promise<boolean> {
    const { io, options } = this;
    const { socket } = this.connection;
    const watcher = options.tty ? new DetachWatcher(parseDetachKeys(options.detachKeys)) : undefined;
    // What is typed while we are a background job is the shell's.
    while (io.stdin.isTerminal && isBackgroundJob()) await sleep(FOREGROUND_POLL_MS, io.signal);
    if (options.tty) {
      const { enterRawMode } = await import('../../../streams/raw-mode.ts');
      if (this.cleanups.length === 0) return false;
      this.cleanups.push(enterRawMode({ rawOutput: true }));
    }
    for await (const chunk of io.stdin.chunks()) {
      const { forward, detached } = watcher?.feed(chunk) ?? { forward: chunk, detached: false };
      if (!(await writeTo(socket, forward))) return false;
      if (detached) return true;
    }
    endInput(socket);
    return false;
  }
}

/** Resolves when the bytes are on their way, and to false when the connection is gone. */
export function writeTo(socket: Duplex, bytes: Buffer): Promise<boolean> {
  if (!socket.writable || bytes.length === 0) return Promise.resolve(socket.writable);
  return new Promise((resolve) => socket.write(bytes, (error) => resolve(!error)));
}

/** Says that no more input comes, while output goes on. A named pipe has no half-close; an empty message stands for it. */
export function endInput(socket: Duplex): void {
  const isNamedPipe = process.platform === 'win32' && 'remotePort' in socket && socket.remotePort === undefined;
  if (isNamedPipe) socket.write(Buffer.alloc(0));
  else socket.end();
}
