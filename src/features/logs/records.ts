import { BerthError } from '../../base/errors.ts';
import { describeLimit, limits } from '../../base/limits.ts';
import { StdcopyDecoder, type StreamName } from '../../streams/stdcopy.ts';

/** "2024-01-02T03:04:05.000000000Z" and a space. Being fixed in width and zone, these sort as text. */
export const STAMP_BYTES = 31;

/** The engine logs a longer line in pieces of this size, each with the timestamp of the first. */
const PIECE_BYTES = 16 * 1024;

/** A line is several objects. In small batches they die young, and the heap stays small. */
const BATCH_BYTES = 16 * 1024;

/** One entry of a log: a line, or a piece of a long one. */
export interface LogRecord {
  stream: StreamName;
  time: string;
  /** As the engine sent it, timestamp first. */
  bytes: Buffer;
}

/** Splits a log that was asked for with timestamps into its entries, in batches. */
export async function* readRecords(
  source: AsyncIterable<Buffer>,
  tty: boolean,
  details: boolean,
): AsyncGenerator<LogRecord[]> {
  let batch: LogRecord[] = [];
  const emit = (stream: StreamName, bytes: Buffer): void => {
    const time = bytes.toString('latin1', 0, STAMP_BYTES - 1);
    if (!/^\d{4}-.{24}Z$/.test(time)) throw new BerthError('malformed reply: a log line has no timestamp');
    batch.push({ stream, time, bytes });
  };
  const splitter = tty ? terminalSplitter(emit, details) : frameSplitter(emit);
  try {
    for await (const chunk of source) {
      for (let at = 0; at < chunk.length; at += BATCH_BYTES) {
        splitter.push(chunk.subarray(at, at + BATCH_BYTES));
        if (batch.length > 0) yield batch;
        batch = [];
      }
    }
    splitter.end();
  } catch (error) {
    yield batch;
    throw error;
  }
  yield batch;
}

type Emit = (stream: StreamName, bytes: Buffer) => void;
type Splitter = Pick<StdcopyDecoder, 'push' | 'end'>;

function frameSplitter(emit: Emit): Splitter {
  let parts: Buffer[] = [];
  let size = 0;
  return new StdcopyDecoder((stream, chunk, start, end, endsFrame) => {
    const part = chunk.subarray(start, end);
    parts.push(part);
    size += part.length;
    if (size > limits.logLineBytes)
      throw new BerthError(`a log entry is larger than ${describeLimit(limits.logLineBytes)}`);
    if (!endsFrame) return;
    emit(stream, parts.length === 1 ? part : Buffer.concat(parts));
    parts = [];
    size = 0;
  });
}

/** Without frames, an entry ends at a line's end, or where its own timestamp comes again after a full piece. */
function terminalSplitter(emit: Emit, details: boolean): Splitter {
  let rest: Buffer = Buffer.alloc(0);
  const entryLength = (): number => {
    const lineEnd = rest.indexOf(10) + 1;
    const pieceEnd = textStart(rest, details) + PIECE_BYTES;
    if (lineEnd > 0 && lineEnd <= pieceEnd) return lineEnd;
    const nextPiece = rest.subarray(0, lineEnd || undefined).indexOf(rest.subarray(0, STAMP_BYTES), pieceEnd);
    return nextPiece > 0 ? nextPiece : lineEnd;
  };
  return {
    push(chunk) {
      rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      for (let length = entryLength(); length > 0; length = entryLength()) {
        emit('stdout', rest.subarray(0, length));
        rest = rest.subarray(length);
      }
      if (rest.length > limits.logLineBytes)
        throw new BerthError(`a log entry is larger than ${describeLimit(limits.logLineBytes)}`);
    },
    end() {
      if (rest.length > 0) emit('stdout', rest);
    },
  };
}

/** Where the container's own bytes begin: after the timestamp, and after the attributes that --details adds. */
export function textStart(bytes: Buffer, details: boolean): number {
  return details ? Math.max(bytes.indexOf(32, STAMP_BYTES) + 1, STAMP_BYTES) : STAMP_BYTES;
}
