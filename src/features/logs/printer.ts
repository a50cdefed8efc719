import { trackAllocation } from '../../base/garbage.ts';
import { limits } from '../../base/limits.ts';
import type { Output } from '../../streams/output.ts';
import type { StreamName } from '../../streams/stdcopy.ts';
import type { LogRecord } from './records.ts';
import { STAMP_BYTES } from './stamp.ts';

const COLORS = [36, 33, 32, 35, 34, 96, 93, 92, 95, 94];
const NEWLINE = Buffer.from('\n');
const ESCAPE = '\x1b';
const RESET = Buffer.from(`${ESCAPE}[0m`);

export interface PrintOptions {
  prefixed: boolean;
  timestamps: boolean;
}

/** Receives the entries of one container. */
export interface LogWriter {
  write(record: LogRecord): void;
  /** Ends any line that the container left unfinished. */
  finishLines(): void;
}

/**
 * Prints the logs of any number of containers. With prefixes, only whole lines are written, so lines never interleave.
 */
export class LogPrinter {
  private readonly names: string[] = [];
  private width = 0;
  private pending: { stream: StreamName; parts: Buffer[] } | undefined;

  constructor(
    private readonly outputs: Record<StreamName, Output>,
    private readonly options: PrintOptions,
  ) {}

  writerFor(name: string): LogWriter {
    const { prefixed, timestamps } = this.options;
    const shown = (bytes: Buffer): Buffer => (timestamps ? bytes : bytes.subarray(STAMP_BYTES));
    if (!prefixed) return { write: ({ stream, bytes }) => this.add(stream, [shown(bytes)]), finishLines: () => {} };

    const prefix = this.prefixFor(name);
    const open = new Map<StreamName, { parts: Buffer[]; size: number; attributes: Buffer }>();
    const finish = (stream: StreamName, parts: Buffer[]): void => {
      open.delete(stream);
      const line = parts.at(-1)?.at(-1) === 10 ? parts : [...parts, NEWLINE];
      this.add(stream, [prefix(stream), ...(this.outputs[stream].isTerminal ? withColorReset(line) : line)]);
    };
    return {
      write({ stream, bytes, attributes }) {
        const line = open.get(stream) ?? { parts: [], size: 0, attributes };
        line.parts.push(line.size > 0 ? continuedText(bytes, line.attributes) : shown(bytes));
        line.size += bytes.length;
        if (bytes.at(-1) === 10 || line.size > limits.logLineBytes) finish(stream, line.parts);
        else open.set(stream, line);
      },
      finishLines() {
        for (const [stream, { parts }] of open) finish(stream, parts);
      },
    };
  }

  /** Writes the pending output, and waits if the reader is behind. */
  flush(): Promise<void> {
    this.writePending();
    return this.outputs.stdout.waitForReader();
  }

  private prefixFor(name: string): (stream: StreamName) => Buffer {
    if (!this.names.includes(name)) this.names.push(name);
    this.width = Math.max(this.width, name.length);
    const color = COLORS[this.names.indexOf(name) % COLORS.length];
    let made = { width: -1, plain: NEWLINE, colored: NEWLINE };
    return (stream) => {
      // A container that joins later may have a longer name.
      if (made.width !== this.width) {
        const text = `${name.padEnd(this.width)} |`;
        made = {
          width: this.width,
          plain: Buffer.from(`${text} `),
          colored: Buffer.from(`\x1b[${color}m${text}\x1b[0m `),
        };
      }
      return this.outputs[stream].hasColor ? made.colored : made.plain;
    };
  }

  private add(stream: StreamName, parts: Buffer[]): void {
    if (this.pending?.stream !== stream) this.writePending();
    this.pending ??= { stream, parts: [] };
    for (const part of parts) this.pending.parts.push(part);
  }

  private writePending(): void {
    if (!this.pending) return;
    const bytes = Buffer.concat(this.pending.parts);
    trackAllocation(bytes.length);
    this.outputs[this.pending.stream].write(bytes);
    this.pending = undefined;
  }
}

/** The text of an entry that continues a line, without the timestamp and the attributes that the line already has. */
function continuedText(entry: Buffer, attributes: Buffer): Buffer {
  const rest = entry.subarray(STAMP_BYTES);
  return rest.subarray(0, attributes.length).equals(attributes) ? rest.subarray(attributes.length) : rest;
}

/** Resets a colour or style that a line leaves on. Otherwise it would affect the next container's name and text. */
function withColorReset(parts: Buffer[]): Buffer[] {
  if (!parts.some((part) => part.includes(ESCAPE))) return parts;
  const line = Buffer.concat(parts);
  const lastStyle = line
    .toString('latin1')
    .split(ESCAPE)
    .slice(1)
    .findLast((sequence) => /^\[[\d;:]*m/.test(sequence));
  if (!lastStyle || /^\[0*m/.test(lastStyle)) return parts;
  const textEnd = line.length - (line.at(-2) === 13 ? 2 : 1);
  return [line.subarray(0, textEnd), RESET, line.subarray(textEnd)];
}
