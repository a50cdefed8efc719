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

/** The error message of `attach` and `exec` when the user detaches. */
export const DETACHED = 'read escape sequence';

/** How often a background job checks whether it has been brought to the foreground. */
const FOREGROUND_POLL_MS = 100;

export interface SessionOptions {
  stdin: boolean;
  tty: boolean;
  detachKeys?: string;
}

export type Resize = (size: { rows: number; columns: number }) => Promise<void>;

/**
 * Checks that attaching is possible before anything changes on the engine. Fills in the detach keys from config.json.
 */
export function planSession(io: Io, { stdin, tty, detachKeys }: SessionOptions): SessionOptions {
  if (stdin) requireTerminal(io, tty);
  const keys = detachKeys || io.config.detachKeys;
  if (stdin && tty) parseDetachKeys(keys);
  return { stdin, tty, detachKeys: keys };
}

export function requireTerminal(io: Io, tty: boolean): void {
  if (tty && !io.stdin.isTerminal) throw new BerthError('the input device is not a TTY');
}

/** Connects our standard streams to those of a process in a container. */
export class AttachSession {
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
    // The end of our stdin does not end the session, because the process may produce more output.
    const detached = options.stdin ? this.sendInput().then((didDetach) => (didDetach ? 'detached' : ended)) : ended;
    this.finished = awaitedLater(Promise.race([ended, detached]).finally(() => this.close()));
  }

  /** Sends our terminal's size to the process, now and whenever it changes. */
  followTerminalSize(resize: Resize): void {
    const { stdout } = this.io;
    const { terminal } = stdout;
    if (!this.options.tty || !terminal || this.cleanups.length === 0) return;
    const send = async (): Promise<void> => {
      // Retry, because the process may not have its terminal yet.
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

  /** Restores the terminal and closes the connection. It is safe to call more than once. */
  close(): void {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
  }

  /** Resolves to whether the user detached. */
  private async sendInput(): Promise<boolean> {
    const { io, options } = this;
    const { socket } = this.connection;
    const watcher = options.tty ? new DetachWatcher(parseDetachKeys(options.detachKeys)) : undefined;
    // While we are a background job, typed input belongs to the shell.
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

/** Resolves to true when the bytes have been written, or to false if the connection has closed. */
export function writeTo(socket: Duplex, bytes: Buffer): Promise<boolean> {
  if (!socket.writable || bytes.length === 0) return Promise.resolve(socket.writable);
  return new Promise((resolve) => socket.write(bytes, (error) => resolve(!error)));
}

/**
 * Signals the end of input while output continues. A named pipe has no half-close, so it gets an empty message instead.
 */
export function endInput(socket: Duplex): void {
  const isNamedPipe = process.platform === 'win32' && 'remotePort' in socket && socket.remotePort === undefined;
  if (isNamedPipe) socket.write(Buffer.alloc(0));
  else socket.end();
}
