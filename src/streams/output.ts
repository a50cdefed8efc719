import { fstatSync, writev, writevSync } from 'node:fs';
import { abortable } from '../base/concurrency.ts';
import type { Environment } from '../base/environment.ts';
import { type BerthError, errorCode, fileError, Interrupted } from '../base/errors.ts';

/** A writer may run this far ahead of the reader before `send` makes it wait. */
const BACKLOG_BYTES = 1024 * 1024;

/** Knowing it spares a script's `>/dev/null` the cost of asking whether that is a terminal. */
const LINUX_DEV_NULL = 0x103;

interface Batch {
  output: Output;
  chunks: Uint8Array[];
}

/**
 * The one queue behind stdout and stderr, so that what is written to them keeps its order.
 *
 * It writes to the descriptors itself: process.stdout would make a pipe that we share with others non-blocking.
 * Pipes are written from a worker thread, so that signals are still handled while a reader stalls.
 */
export class OutputQueue {
  /** Called before anything is written to a terminal, so that a spinner can get out of the way. */
  beforeTerminalWrite: ((data: Uint8Array) => void) | undefined;
  private readonly batches: Batch[] = [];
  private readonly broken = new Set<Output>();
  private waiters: { backlog: number; resolve: () => void }[] = [];
  private backlog = 0;
  private writing = false;

  constructor(
    readonly signal: AbortSignal,
    private readonly onFailure: (error: BerthError) => void,
  ) {}

  add(output: Output, data: Uint8Array): void {
    if (data.length === 0 || this.broken.has(output)) return;
    if (this.beforeTerminalWrite && output.isTerminal) this.beforeTerminalWrite(data);
    const last = this.batches.at(-1);
    if (last?.output === output) last.chunks.push(data);
    else this.batches.push({ output, chunks: [data] });
    this.backlog += data.length;
    if (!this.writing) this.writeBatches();
  }

  /** Resolves once at most `backlog` bytes are left to write. */
  drained(backlog = 0): Promise<void> {
    if (this.backlog <= backlog) return Promise.resolve();
    return new Promise((resolve) => this.waiters.push({ backlog, resolve }));
  }

  get isFull(): boolean {
    return this.backlog > BACKLOG_BYTES;
  }

  private writeBatches(): void {
    this.writing = true;
    for (let batch = this.batches.shift(); batch; batch = this.batches.shift()) {
      const { output, chunks } = batch;
      if (output.mayStall) {
        writev(output.descriptor, chunks, (error, written) => {
          if (this.account(batch, error, written)) this.writeBatches();
        });
        return;
      }
      try {
        this.account(batch, null, output.writeNow(chunks));
      } catch (error) {
        if (!this.account(batch, error, 0)) return;
      }
    }
    this.writing = false;
  }

  /** Puts back what was not written. Returns false when the next try must wait. */
  private account({ output, chunks }: Batch, error: unknown, written: number): boolean {
    if (errorCode(error) === 'EAGAIN') {
      // Someone else made the descriptor non-blocking.
      this.batches.unshift({ output, chunks });
      setTimeout(() => this.writeBatches(), 1);
      return false;
    }
    if (error && !this.broken.has(output)) {
      this.broken.add(output);
      const readerLeft = ['EPIPE', 'ECONNRESET', 'EOF'].includes(errorCode(error) ?? '');
      this.onFailure(readerLeft ? new Interrupted('SIGPIPE') : fileError('write', output.name, error));
    }
    const rest: Uint8Array[] = [];
    let toSkip = error ? Infinity : written;
    for (const chunk of chunks) {
      const done = Math.min(toSkip, chunk.length);
      if (done < chunk.length) rest.push(chunk.subarray(done));
      toSkip -= done;
      this.backlog -= done;
    }
    if (rest.length > 0) this.batches.unshift({ output, chunks: rest });
    for (const waiter of this.waiters) if (this.backlog <= waiter.backlog) waiter.resolve();
    this.waiters = this.waiters.filter((waiter) => this.backlog > waiter.backlog);
    return true;
  }
}

/** Stdout or stderr. A failed write never throws here: it aborts the whole command, with the reason. */
export class Output {
  private kind: 'terminal' | 'file' | 'pipe' | undefined;

  constructor(
    readonly descriptor: 1 | 2,
    private readonly queue: OutputQueue,
    private readonly env: Environment,
  ) {}

  /** For bounded text. The bytes must not change afterwards. */
  write(data: string | Uint8Array): void {
    this.queue.add(this, typeof data === 'string' ? Buffer.from(data) : data);
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  /** For streams: writes, then waits for the reader. */
  send(data: string | Uint8Array): Promise<void> {
    this.write(data);
    return this.waitForReader();
  }

  /** Waits while the reader of stdout or stderr is far behind. Rejects once the command is aborted. */
  async waitForReader(): Promise<void> {
    this.queue.signal.throwIfAborted();
    if (this.queue.isFull) await abortable(this.queue.drained(BACKLOG_BYTES), this.queue.signal);
  }

  /** Waits until stdout and stderr are both written, as one must before another process writes to them. */
  flush(): Promise<void> {
    return abortable(this.queue.drained(), this.queue.signal);
  }

  get name(): string {
    return this.descriptor === 1 ? '/dev/stdout' : '/dev/stderr';
  }

  get isTerminal(): boolean {
    return this.detectKind() === 'terminal';
  }

  get mayStall(): boolean {
    return this.detectKind() === 'pipe';
  }

  /** Whether escape sequences may move the cursor here. */
  get canRedraw(): boolean {
    return this.isTerminal && this.env.TERM !== 'dumb';
  }

  get hasColor(): boolean {
    return this.canRedraw && !this.env.NO_COLOR;
  }

  /** Node's stream for this terminal, which emits "resize". Undefined when this is not a terminal. */
  get terminal(): NodeJS.WriteStream | undefined {
    return this.isTerminal ? this.nodeStream : undefined;
  }

  /** Undefined when this is not a terminal, or one that reports no size. */
  get size(): { columns: number; rows: number } | undefined {
    const { columns, rows } = this.terminal ?? {};
    return columns && rows ? { columns, rows } : undefined;
  }

  writeNow(chunks: Uint8Array[]): number {
    if (process.platform !== 'win32' || !this.isTerminal) return writevSync(this.descriptor, chunks);
    // A Windows console wants UTF-16, which only Node's stream converts to.
    const data = Buffer.concat(chunks);
    this.nodeStream.write(data);
    return data.length;
  }

  private get nodeStream(): NodeJS.WriteStream {
    return this.descriptor === 1 ? process.stdout : process.stderr;
  }

  private detectKind(): 'terminal' | 'file' | 'pipe' {
    if (!this.kind) {
      const stats = fstatSync(this.descriptor);
      if (stats.isCharacterDevice())
        this.kind = stats.rdev !== LINUX_DEV_NULL && isTerminal(this.descriptor) ? 'terminal' : 'file';
      else this.kind = stats.isFile() ? 'file' : 'pipe';
    }
    return this.kind;
  }
}

/** Loads node:tty, which brings node:net with it, only when a descriptor might be a terminal. */
export function isTerminal(descriptor: number): boolean {
  return process.getBuiltinModule('node:tty').isatty(descriptor);
}
