import { BerthError } from '../../base/errors.ts';
import { describeLimit, limits } from '../../base/limits.ts';
import { StdcopyDecoder, type StreamName } from '../../streams/stdcopy.ts';
import { isStamp, STAMP_BYTES, textStart } from './stamp.ts';
import { type EntryCheck, TerminalSplitter } from './terminal-splitter.ts';

export { STAMP_BYTES, textStart };

const NOTHING = Buffer.alloc(0);

/** Each line allocates several objects. Small batches keep them short-lived, so the heap stays small. */
const BATCH_BYTES = 16 * 1024;

/** One entry of a log: a line, or a piece of a long one. */
export interface LogRecord {
  stream: StreamName;
  time: string;
  /** The entry as the engine sent it, starting with the timestamp. */
  bytes: Buffer;
  /** What --details puts between the timestamp and the text. */
  attributes: Buffer;
}

/**
 * Splits a log with timestamps into batches of entries. `hasEntryAt` resolves ambiguous timestamps in the log of a
 * container that has a terminal.
 */
export async function* readRecords(
  source: AsyncIterable<Buffer>,
  tty: boolean,
  details: boolean,
  hasEntryAt: EntryCheck = async () => true,
): AsyncGenerator<LogRecord[]> {
  let batch: LogRecord[] = [];
  const emit = (stream: StreamName, bytes: Buffer): void => {
    const time = bytes.toString('latin1', 0, STAMP_BYTES - 1);
    if (!isStamp(time)) throw new BerthError('malformed reply: a log line has no timestamp');
    batch.push({ stream, time, bytes, attributes: details ? attributesOf(bytes) : NOTHING });
  };
  const splitter = tty ? new TerminalSplitter((bytes) => emit('stdout', bytes), hasEntryAt) : frameSplitter(emit);
  try {
    for await (const chunk of source) {
      for (let at = 0; at < chunk.length; at += BATCH_BYTES) {
        await splitter.push(chunk.subarray(at, at + BATCH_BYTES));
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

function frameSplitter(emit: Emit): StdcopyDecoder {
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

/** Podman ignores --details, so the first word may be the container's own text. */
function attributesOf(entry: Buffer): Buffer {
  const attributes = entry.subarray(STAMP_BYTES, textStart(entry, true));
  return attributes.length === 1 || attributes.includes('=') ? attributes : NOTHING;
}
