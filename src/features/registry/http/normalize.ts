import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { limits } from '../../../base/limits.ts';
import { cut } from '../../../base/text.ts';
import { LIST_HEADERS } from '../../../engine/transport.ts';

/**
 * undici rejects several kinds of response that Go's client accepts. Servers that were tested only with Go clients do
 * send them. This file rewrites each response into the strict form before undici parses it.
 */

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const MAX_SIZE_LINE_BYTES = 4096;
const END_OF_HEAD = /\r?\n\r?\n/;
const INTERIM_STATUS = /^HTTP\/1\.\d +1(?!01)\d\d\b/;

/** Drops replies such as "100 Continue", which only precede the real one. */
function withoutInterimReplies(received: string): string {
  let text = received;
  while (INTERIM_STATUS.test(text)) {
    const end = END_OF_HEAD.exec(text);
    if (!end) break;
    text = text.slice(end.index + end[0].length);
  }
  return text;
}

/** Takes a response's header block without its closing blank line, and returns the strict form with that line. */
function normalizeHead(head: string): string {
  const [statusLine = '', ...lines] = head.replace(/\r?\n[ \t]+/g, ' ').split(/\r?\n/);
  const fields: [name: string, value: string][] = [];
  const firstValues = new Map<string, string>();
  for (const line of lines) {
    const [spelling, untrimmed] = cut(line, ':');
    const [name, value] = [spelling.toLowerCase(), untrimmed?.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '')];
    if (value === undefined || !HEADER_NAME.test(name)) continue;
    const first = firstValues.get(name);
    // Keep both of two different lengths, so that the parser rejects the response, as Go's does.
    const isConflict = name === 'content-length' && value !== first;
    if (first === undefined || isConflict || LIST_HEADERS.includes(name)) fields.push([name, value]);
    firstValues.set(name, first ?? value);
  }
  // Chunks take precedence over a length, except in HTTP/1.0, which has no chunks.
  const isChunked = firstValues.has('transfer-encoding') && !statusLine.startsWith('HTTP/1.0');
  const ignored = isChunked ? 'content-length' : 'transfer-encoding';
  const kept = fields.filter(([name]) => name !== ignored).map(([name, value]) => `${name}: ${value}`);
  return [statusLine.replace(/ +/, ' '), ...kept, '', ''].join('\r\n');
}

/** Passes a chunked body through, without the spaces that some servers put after the size of a chunk. */
class ChunkSizeTrimmer {
  /** The bytes to pass through before the next line that gives a size. */
  private remaining = 0;
  private line = '';

  *trim(bytes: Buffer): Generator<Buffer> {
    for (let at = 0; at < bytes.length; ) {
      if (this.remaining > 0) {
        const data = bytes.subarray(at, at + this.remaining);
        this.remaining -= data.length;
        at += data.length;
        yield data;
        continue;
      }
      const end = bytes.indexOf('\n', at) + 1 || bytes.length;
      this.line += bytes.toString('latin1', at, end);
      at = end;
      if (!this.line.endsWith('\n') && this.line.length < MAX_SIZE_LINE_BYTES) return;
      const size = /^([\da-f]+)[ \t]*(;.*)?\r\n$/i.exec(this.line)?.[1];
      yield Buffer.from(size ? `${size}\r\n` : this.line, 'latin1');
      this.line = '';
      // After the last chunk, or a line that gives no size, the rest is left to the parser.
      const length = Number.parseInt(size ?? '0', 16);
      this.remaining = length > 0 ? length + '\r\n'.length : Number.POSITIVE_INFINITY;
    }
  }
}

/** A connection that carries one request at a time, and on which each reply is normalized. */
export class NormalizingSocket extends Duplex {
  /** The part of the header block that has arrived, as Latin-1. Undefined while a body is passing through. */
  private head: string | undefined;
  /** Set while a chunked body is passing through. */
  private trimmer: ChunkSizeTrimmer | undefined;

  constructor(private readonly socket: Duplex) {
    super({ allowHalfOpen: false });
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    socket.on('end', () => this.push(null));
    socket.on('error', (error) => this.destroy(error));
    socket.resume();
  }

  /** undici calls these two, so that an idle connection does not keep the process alive. */
  ref(): void {
    (this.socket as Partial<Socket>).ref?.();
  }

  unref(): void {
    (this.socket as Partial<Socket>).unref?.();
  }

  override _read(): void {
    this.socket.resume();
  }

  /** A request is written all at once, so whatever arrives after a write is the start of its response. */
  override _writev(chunks: { chunk: Buffer }[], done: (error?: Error | null) => void): void {
    this.head ??= '';
    this.trimmer = undefined;
    this.socket.write(Buffer.concat(chunks.map(({ chunk }) => chunk)), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.socket.destroy();
    done(error);
  }

  private receive(chunk: Buffer): void {
    const body = this.head === undefined ? chunk : this.readHead(this.head + chunk.toString('latin1'));
    for (const piece of this.trimmer?.trim(body) ?? [body])
      if (piece.length > 0 && !this.push(piece)) this.socket.pause();
  }

  /** Forwards the header block once it is complete. Returns the bytes that follow it. */
  private readHead(received: string): Buffer {
    const text = withoutInterimReplies(received);
    const end = END_OF_HEAD.exec(text);
    // Anything that is not HTTP, or is too long, goes to the parser unchanged, and the parser reports it.
    const isAcceptable = 'HTTP/'.startsWith(text.slice(0, 5)) && (end?.index ?? text.length) <= limits.webHeadBytes;
    this.head = isAcceptable && !end ? text : undefined;
    if (!isAcceptable) return Buffer.from(text, 'latin1');
    if (!end) return Buffer.alloc(0);
    const head = normalizeHead(text.slice(0, end.index));
    if (head.includes('\r\ntransfer-encoding: ')) this.trimmer = new ChunkSizeTrimmer();
    this.push(head, 'latin1');
    return Buffer.from(text.slice(end.index + end[0].length), 'latin1');
  }
}
