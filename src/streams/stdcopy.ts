import { BerthError } from '../base/errors.ts';
import { limits } from '../base/limits.ts';

export const HEADER_BYTES = 8;
const STDERR = 2;
const ENGINE_ERROR = 3;

export type StreamName = 'stdout' | 'stderr';

/**
 * Bytes `start` to `end` of `chunk` belong to `stream`. `endsFrame` is false if the frame continues in a later chunk.
 */
export type PayloadHandler = (
  stream: StreamName,
  chunk: Buffer,
  start: number,
  end: number,
  endsFrame: boolean,
) => void;

/**
 * Decodes the engine's multiplexed streams. Each frame is [type, 0, 0, 0, 32-bit big-endian length, payload]. Payloads
 * are passed on as they arrive and are not buffered, so a frame may be split anywhere and have any length.
 */
export class StdcopyDecoder {
  private readonly header = Buffer.alloc(HEADER_BYTES);
  private headerLength = 0;
  private type = 0;
  private remaining = 0;
  private engineError = Buffer.alloc(0);

  constructor(private readonly onPayload: PayloadHandler) {}

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) {
      at = this.remaining > 0 ? this.readPayload(chunk, at) : this.readHeader(chunk, at);
    }
  }

  /** Call this at the end of the stream. It throws if the stream ended inside a frame. */
  end(): void {
    if (this.type === ENGINE_ERROR) this.throwEngineError();
    if (this.remaining > 0 || this.headerLength > 0) {
      throw new BerthError('unexpected EOF: the stream from the engine ended in the middle of a frame');
    }
  }

  private readHeader(chunk: Buffer, at: number): number {
    if (this.headerLength === 0 && chunk.length - at >= HEADER_BYTES) {
      this.beginFrame(chunk, at);
      return at + HEADER_BYTES;
    }
    const copied = chunk.copy(this.header, this.headerLength, at);
    this.headerLength = (this.headerLength + copied) % HEADER_BYTES;
    if (this.headerLength === 0) this.beginFrame(this.header, 0);
    return at + copied;
  }

  private beginFrame(bytes: Buffer, at: number): void {
    this.type = bytes[at] ?? 0;
    this.remaining = bytes.readUInt32BE(at + 4);
    if (this.type > ENGINE_ERROR) {
      throw new BerthError(`Unrecognized input header: ${this.type}: the engine's reply is not a container's stream`);
    }
    if (this.type === ENGINE_ERROR && this.remaining === 0) this.throwEngineError();
  }

  private readPayload(chunk: Buffer, at: number): number {
    const end = Math.min(chunk.length, at + this.remaining);
    this.remaining -= end - at;
    if (this.type === ENGINE_ERROR) {
      this.engineError = Buffer.concat([this.engineError, chunk.subarray(at, end)]).subarray(0, limits.errorBytes);
      if (this.remaining === 0 || this.engineError.length === limits.errorBytes) this.throwEngineError();
    } else {
      this.onPayload(this.type === STDERR ? 'stderr' : 'stdout', chunk, at, end, this.remaining === 0);
    }
    return end;
  }

  private throwEngineError(): never {
    throw new BerthError(`error from daemon in stream: ${this.engineError.toString().trimEnd()}`);
  }
}
