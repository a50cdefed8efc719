import { isUtf8 } from 'node:buffer';
import { BerthError } from '../../../base/errors.ts';
import { compareText, queryEscape } from '../../../base/text.ts';
import { HEADER_BYTES } from '../../../streams/stdcopy.ts';
import { STAMP_BYTES } from '../stamp.ts';
import { isClock, normalizeStamp } from './time.ts';

export interface TranscodeOptions {
  timestamps: boolean;
  details: boolean;
  /** False for a container with a terminal. */
  framed: boolean;
  /** `since` and `until` are fixed-width timestamps. */
  since?: string;
  until?: string;
  /** Newer engines stop applying `since` once one entry has passed it. */
  sinceOpensGate: boolean;
}

interface JsonLogEntry {
  log?: string;
  stream?: string;
  time?: string;
  attrs?: Record<string, string>;
}

/** The length of a timestamp without the space after it. */
const TIME_BYTES = STAMP_BYTES - 1;
const [QUOTE, BACKSLASH, NEWLINE, SPACE, ZERO, DOT, LETTER_Z] = [34, 92, 10, 32, 48, 46, 90];
const OPENING = Buffer.from('{"log":"');
const BEFORE_OUT_TIME = Buffer.from('","stream":"stdout","time":"');
const BEFORE_ERR_TIME = Buffer.from('","stream":"stderr","time":"');
const STREAM_LETTER = '","stream":"std'.length;
const CLOSING = Buffer.from('"}\n');
const CLOCK_BYTES = '2024-01-02T03:04:05'.length;

/** Maps the character after a backslash to the byte that it represents. */
const UNESCAPED = new Uint8Array(128);
for (const [letter, byte] of Object.entries({ n: 10, r: 13, t: 9, b: 8, f: 12, '"': 34, '\\': 92, '/': 47 }))
  UNESCAPED[letter.charCodeAt(0)] = byte;

function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9;
}

function startsWith(bytes: Uint8Array, at: number, expected: Uint8Array): boolean {
  for (let index = 0; index < expected.length; index++) if (bytes[at + index] !== expected[index]) return false;
  return true;
}

/**
 * Converts the lines of a json-file log to the stream that the engine would send. Lines in the engine's usual layout
 * are decoded byte by byte, which is several times faster than JSON.parse. Other lines go through JSON.parse.
 */
export class Transcoder {
  /** Set once an entry after `until` has been seen. */
  isDone = false;
  private since: Buffer | undefined;
  private readonly until: Buffer | undefined;
  private readonly stamp = Buffer.from('1970-01-01T00:00:00.000000000Z');
  private output = Buffer.alloc(0);
  private length = 0;

  constructor(private readonly options: TranscodeOptions) {
    this.since = options.since ? Buffer.from(options.since) : undefined;
    this.until = options.until ? Buffer.from(options.until) : undefined;
  }

  /** Accepts whole lines only. Throws if a line is not a log entry. */
  push(lines: Buffer): void {
    if (!isUtf8(lines)) throw new BerthError('a line is not valid UTF-8');
    // The output for an entry is shorter than its JSON, except with attributes. Those reserve their own space.
    this.reserve(lines.length);
    for (let at = 0; at < lines.length && !this.isDone; ) {
      const next = this.options.details ? -1 : this.readUsualLine(lines, at);
      at = next >= 0 ? next : this.readAnyLine(lines, at);
    }
  }

  take(): Buffer {
    const made = this.output.subarray(0, this.length);
    this.output = Buffer.alloc(0);
    this.length = 0;
    return made;
  }

  /** Returns the start of the next line, or -1 if this line is unusual in any way. */
  private readUsualLine(lines: Buffer, start: number): number {
    if (!startsWith(lines, start, OPENING)) return -1;
    const { output } = this;
    let to = this.textStart();
    let at = start + OPENING.length;
    for (let byte = lines[at] as number; byte !== QUOTE; byte = lines[++at] as number) {
      if (byte === BACKSLASH) {
        byte = UNESCAPED[lines[++at] as number] as number;
        if (!byte) {
          // Only ASCII \u escapes are common, because the engine writes <, > and & that way.
          const digits = lines.toString('latin1', at, at + 5);
          if (!/^u00[0-7][\da-f]$/.test(digits)) return -1;
          byte = Number.parseInt(digits.slice(1), 16);
          at += 4;
        }
      } else if (byte < SPACE) return -1;
      output[to++] = byte;
    }
    const isStderr = lines[at + STREAM_LETTER] === BEFORE_ERR_TIME[STREAM_LETTER];
    if (!startsWith(lines, at, isStderr ? BEFORE_ERR_TIME : BEFORE_OUT_TIME)) return -1;
    const end = this.readStamp(lines, at + BEFORE_OUT_TIME.length);
    if (end < 0 || !startsWith(lines, end, CLOSING)) return -1;
    this.finishEntry(isStderr, to);
    return end + CLOSING.length;
  }

  /** Copies a UTC time, and pads its fraction to nine digits. Returns the end of the time, or -1. */
  private readStamp(lines: Buffer, start: number): number {
    const { stamp } = this;
    let same = 0;
    while (same < CLOCK_BYTES && lines[start + same] === stamp[same]) same++;
    if (same < CLOCK_BYTES) {
      if (!isClock(lines.toString('latin1', start, start + CLOCK_BYTES))) return -1;
      lines.copy(stamp, 0, start, start + CLOCK_BYTES);
    }
    let at = start + CLOCK_BYTES;
    const hasFraction = lines[at] === DOT && isDigit(lines[at + 1] as number);
    if (hasFraction) at++;
    for (let index = CLOCK_BYTES + 1; index < TIME_BYTES - 1; index++)
      stamp[index] = hasFraction && isDigit(lines[at] as number) ? (lines[at++] as number) : ZERO;
    return lines[at] === LETTER_Z ? at + 1 : -1;
  }

  private readAnyLine(lines: Buffer, start: number): number {
    const end = lines.indexOf(NEWLINE, start) + 1;
    const line = lines.toString('utf8', start, end);
    const { log, stream, time, attrs } = parseEntry(line);
    const stamp = normalizeStamp(String(time));
    const hasTexts = [log, ...Object.values(attrs ?? {})].every((text) => typeof text === 'string');
    if (!stamp || log === undefined || !hasTexts || (stream !== 'stdout' && stream !== 'stderr'))
      throw new BerthError('a line is not a log entry');
    const pairs = Object.entries(attrs ?? {}).sort(([a], [b]) => compareText(a, b));
    const text = this.options.details
      ? `${pairs.map((pair) => pair.map(queryEscape).join('=')).join(',')} ${log}`
      : log;
    this.reserve(Buffer.byteLength(text) + lines.length - start);
    this.stamp.write(stamp, 'latin1');
    const textStart = this.textStart();
    this.finishEntry(stream === 'stderr', textStart + this.output.write(text, textStart));
    return end;
  }

  private textStart(): number {
    return this.length + (this.options.framed ? HEADER_BYTES : 0) + (this.options.timestamps ? TIME_BYTES + 1 : 0);
  }

  /**
   * The entry's text is already in the output, up to `end`. If its time is in range, this keeps it and adds its header
   * and timestamp.
   */
  private finishEntry(isStderr: boolean, end: number): void {
    const { output, stamp, options } = this;
    if (this.since && stamp.compare(this.since) < 0) return;
    if (options.sinceOpensGate) this.since = undefined;
    if (this.until && stamp.compare(this.until) > 0) {
      this.isDone = true;
      return;
    }
    let at = this.length;
    if (options.framed) {
      output.writeUInt32LE(isStderr ? 2 : 1, at);
      output.writeUInt32BE(end - at - HEADER_BYTES, at + 4);
      at += HEADER_BYTES;
    }
    if (options.timestamps) {
      for (let index = 0; index < TIME_BYTES; index++) output[at + index] = stamp[index] as number;
      output[at + TIME_BYTES] = SPACE;
    }
    this.length = end;
  }

  private reserve(bytes: number): void {
    const needed = this.length + bytes + 2 * TIME_BYTES;
    if (needed <= this.output.length) return;
    const larger = Buffer.allocUnsafe(Math.max(needed, 2 * this.output.length));
    this.output.copy(larger, 0, 0, this.length);
    this.output = larger;
  }
}

function parseEntry(line: string): JsonLogEntry {
  try {
    return JSON.parse(line) ?? {};
  } catch {
    throw new BerthError('a line is not valid JSON');
  }
}
