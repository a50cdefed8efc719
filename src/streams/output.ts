import { fstatSync, writev, writevSync } from 'node:fs';
import { abortable } from '../base/concurrency.ts';
import type { Environment } from '../base/environment.ts';
import { type BerthError, errorCode, fileError, Interrupted } from '../base/errors.ts';

/** A writer may run this far ahead of the reader before `send` makes it wait. */
const BACKLOG_BYTES = 1024 * 1024;

/** The device number of /dev/null. Recognising it avoids the cost of a terminal check for `>/dev/null`. */
const LINUX_DEV_NULL = 0x103;

interface Batch {
  output: Output;
  chunks: Uint8Array[];
}

/**
 * Stdout and stderr share this queue, so that their output stays in order.
 *
 * It writes directly to the descriptors, because process.stdout would make a shared pipe non-blocking. Pipes are
 * written from a worker thread, so that signals are still handled while a reader stalls.
 */
export class OutputQueue {
  /** Called before anything is written to a terminal, so that the spinner can be cleared first. */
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

  /** Requeues the bytes that were not written. Returns false if the next attempt must wait. */
  private account({ output, chunks }: Batch, error: unknown, written: number): boolean {
    if (errorCode(error) === 'EAGAIN') {
      // Another process made the descriptor non-blocking.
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

/** Stdout or stderr. A failed write does not throw here. It aborts the whole command with the error as the reason. */
export class Output {
  private kind: 'terminal' | 'file' | 'pipe' | undefined;

  constructor(
    readonly descriptor: 1 | 2,
    private readonly queue: OutputQueue,
    private readonly env: Environment,
  ) {}

  /** Queues output of limited size without waiting. The caller must not modify the bytes afterwards. */
  write(data: string | Uint8Array): void {
    this.queue.add(this, typeof data === 'string' ? Buffer.from(data) : data);
  }

  line(text = ''): void {
    this.write(`${text}\n`);
  }

  /** Writes a line with the prefix that docker gives to warnings. */
  warn(message: string): void {
    this.line(`WARNING: ${message}`);
  }

  /** Writes, and then waits for the reader to catch up. Use this for streams. */
  send(data: string | Uint8Array): Promise<void> {
    this.write(data);
    return this.waitForReader();
  }

  /** Waits while the reader of stdout or stderr is far behind. Rejects once the command is aborted. */
  async waitForReader(): Promise<void> {
    this.queue.signal.throwIfAborted();
    if (this.queue.isFull) await abortable(this.queue.drained(BACKLOG_BYTES), this.queue.signal);
  }

  /** Waits until stdout and stderr are both written. Call this before another process writes to them. */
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

  /** Undefined if this is not a terminal, or if the terminal reports no size. */
  get size(): { columns: number; rows: number } | undefined {
    const { columns, rows } = this.terminal ?? {};
    return columns && rows ? { columns, rows } : undefined;
  }

  writeNow(chunks: Uint8Array[]): number {
    if (process.platform !== 'win32' || !this.isTerminal) return writevSync(this.descriptor, chunks);
    // A Windows console needs UTF-16, and only Node's stream does that conversion.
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

/** Loads node:tty on demand, because it also loads node:net. Most descriptors are ruled out before this is called. */
export function isTerminal(descriptor: number): boolean {
  return process.getBuiltinModule('node:tty').isatty(descriptor);
}
