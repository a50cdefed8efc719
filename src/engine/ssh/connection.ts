import type { Readable, Writable } from 'node:stream';
import { Duplex } from 'node:stream';

/** One run of `docker system dial-stdio` on the remote host. */
export interface SshSession {
  stdin: Writable;
  stdout: Readable;
  ended: Promise<SshSessionExit>;
  close(): void;
}

export interface SshSessionExit {
  failure?: Error;
  /** The session never started, so nothing that was written to it has left this machine. */
  wasRefused?: boolean;
}

/**
 * This is more than the system buffers for a program that is not reading. A session that accepted this much has
 * started.
 */
const UNREAD_BYTES_LIMIT = 4 * 1024 * 1024;

/**
 * Presents a session's stdin and stdout as a connection to the engine. ssh reports a refused session, but not a
 * successful start. So the first bytes are kept, and after a refusal they are sent again on the session from `reopen`.
 */
export class SshConnection extends Duplex {
  /** The bytes written so far. They are kept while the session could still be refused. */
  private kept: Buffer[] | undefined = [];
  private takenBytes = 0;
  private hasInputEnded = false;
  /** Resolves when the current session has ended and, if it was refused, has been replaced. */
  private sessionOver: Promise<void>;

  constructor(
    private session: SshSession,
    private readonly reopen: () => Promise<SshSession>,
  ) {
    super({ allowHalfOpen: false });
    this.sessionOver = this.follow(session);
  }

  override _read(): void {
    this.session.stdout.resume();
  }

  /** Writes never fail: the reading side reports how the connection ended. */
  override _write(chunk: Buffer, _: BufferEncoding, done: () => void): void {
    const { session, sessionOver } = this;
    this.kept?.push(Buffer.from(chunk));
    session.stdin.write(chunk, (error) => {
      if (error) return void (this.kept ? sessionOver.then(done) : setTimeout(done, 1));
      this.takenBytes += chunk.length;
      if (this.takenBytes > UNREAD_BYTES_LIMIT) this.kept = undefined;
      done();
    });
  }

  override _final(done: () => void): void {
    this.hasInputEnded = true;
    this.session.stdin.end(() => done());
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.session.close();
    done(error);
  }

  private async follow({ stdout, ended }: SshSession): Promise<void> {
    stdout.on('data', (chunk) => {
      this.kept = undefined;
      if (!this.push(chunk)) stdout.pause();
    });
    const { failure, wasRefused } = await ended;
    if (this.destroyed) return;
    if (!wasRefused || !this.kept) return this.finish(failure);
    await this.reopen().then(
      (session) => this.moveTo(session),
      (error: Error) => this.finish(error),
    );
  }

  private moveTo(session: SshSession): void {
    this.session = session;
    this.sessionOver = this.follow(session);
    if (this.destroyed) return void session.close();
    this.takenBytes = 0;
    for (const chunk of this.kept ?? []) session.stdin.write(chunk);
    if (this.hasInputEnded) session.stdin.end();
  }

  /** Delays an error until the reader has consumed all the data that came before it. */
  private finish(failure: Error | undefined): void {
    this.kept = undefined;
    if (!failure) this.push(null);
    else if (this.readableLength === 0 || this.destroyed) this.destroy(failure);
    else setTimeout(() => this.finish(failure), 10);
  }
}
