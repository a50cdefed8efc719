import type { Socket } from 'node:net';
import { awaitedLater } from '../../base/concurrency.ts';
import { BerthError } from '../../base/errors.ts';
import type { HijackedConnection } from '../../engine/engine.ts';
import { StdcopyDecoder } from '../../streams/stdcopy.ts';
import { endInput, writeTo } from '../containers/run/session.ts';
import { type RelayStatus, readStatus } from './relay-script.ts';

const MOST_STDERR_KEPT = 4096;

/** The server did not accept the connection. */
export class NotListeningError extends BerthError {}

/** Carries one local connection over the stream of an exec that runs the relay script. */
export class ForwardedConnection {
  /** Resolves when the server has accepted the connection, or the attempt has ended. */
  readonly opened: Promise<unknown>;
  /** Settles when the stream has ended. The caller then closes the local socket. */
  readonly finished: Promise<void>;
  private status: RelayStatus = {};
  private stderr = '';
  private received = 0;
  private onOpened = (): void => {};

  constructor(
    private readonly local: Socket,
    private readonly stream: HijackedConnection,
    private readonly killRelay: (group: number) => void,
  ) {
    const accepted = new Promise<void>((resolve) => {
      this.onOpened = resolve;
    });
    this.finished = awaitedLater(this.receive());
    this.opened = Promise.race([accepted, this.finished.catch(() => {})]);
  }

  /** Whether the local client has been given everything that the server sent. */
  get isComplete(): boolean {
    return this.received === this.status.total;
  }

  private async receive(): Promise<void> {
    const { local, stream } = this;
    let written = Promise.resolve(true);
    const decoder = new StdcopyDecoder((name, chunk, start, end) => {
      if (name === 'stderr') return this.noteStatus(chunk.toString('latin1', start, end));
      this.received += end - start;
      written = writeTo(local, chunk.subarray(start, end));
    });
    try {
      for await (const chunk of stream.body) {
        decoder.push(chunk);
        // The report of the total travels beside the data, and may overtake it.
        if (this.isComplete) local.end();
        await written;
      }
    } finally {
      local.off('close', this.abandon);
    }
    if (this.status.group !== undefined) return;
    if (/connection refused/i.test(this.stderr) || this.stderr === '') throw new NotListeningError('');
    throw new BerthError(this.stderr.trim());
  }

  private noteStatus(text: string): void {
    const wasOpen = this.status.group !== undefined;
    this.stderr = (this.stderr + text).slice(0, MOST_STDERR_KEPT);
    this.status = readStatus(this.stderr);
    if (wasOpen || this.status.group === undefined) return;
    this.onOpened();
    if (this.local.destroyed) this.abandon();
    else this.send();
  }

  private send(): void {
    const { local, stream } = this;
    local.pipe(stream.socket, { end: false });
    local.once('close', this.abandon);
    if (local.readableEnded) endInput(stream.socket);
    else local.once('end', () => endInput(stream.socket));
  }

  /** After a reset, the relay would live for as long as the server kept the connection open. */
  private readonly abandon = (): void => {
    const { local, status } = this;
    // After an orderly close, the client's last bytes may still be on their way to the server.
    if (local.readableEnded && this.isComplete) return;
    if (status.group !== undefined) this.killRelay(status.group);
    this.stream.body.cancel();
  };
}
