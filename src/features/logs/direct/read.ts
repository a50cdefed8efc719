import { BerthError, prefixed } from '../../../base/errors.ts';
import { trackAllocation } from '../../../base/garbage.ts';
import { describeLimit, limits } from '../../../base/limits.ts';
import type { LogFile } from './files.ts';
import { type LogPosition, lastTimeOf, later, seekTail, seekTime } from './seek.ts';
import { type TranscodeOptions, Transcoder } from './transcode.ts';

export interface OpenLog {
  files: readonly LogFile[];
  /** If the log is still growing, any text after the last line break is an incomplete entry, and is omitted. */
  isGrowing: boolean;
  tail: number | undefined;
  options: TranscodeOptions;
}

/** Reads a log, and closes its files. Any output before a failure is the same as the engine's. */
export async function* readLog(log: OpenLog): AsyncGenerator<Buffer> {
  const { files, isGrowing, tail, options } = log;
  try {
    const cut = files.slice(0, isGrowing ? -1 : undefined).find((file) => file.endsInMidLine);
    if (cut) throw new BerthError(`the log file ${cut.path} ends in the middle of a line`);
    const undated = options.since && files.find((file) => file.isCompressed && !lastTimeOf(file));
    if (undated) throw new BerthError(`the log file ${undated.path} was not compressed by the engine`);
    // As in the engine, --tail counts from the end of the whole log, and the times then narrow that down.
    const byTime = options.since ? seekTime(files, options.since) : { file: 0, offset: 0 };
    const start = tail === undefined ? byTime : later(byTime, await seekTail(files, tail));
    // Check for damage first. It shifts where a tail begins, and may make a whole compressed file unreadable.
    if (tail !== undefined) await drain(readFrom(start, log));
    else for (const file of files.slice(start.file)) if (file.isCompressed) await drain(file.text());
    yield* readFrom(start, log);
  } finally {
    for (const file of files) file.close();
  }
}

async function drain(chunks: AsyncIterable<Buffer>): Promise<void> {
  for await (const chunk of chunks) trackAllocation(chunk.length);
}

async function* readFrom(start: LogPosition, { files, options }: OpenLog): AsyncGenerator<Buffer> {
  const transcoder = new Transcoder(options);
  for (const [index, file] of files.slice(start.file).entries()) {
    yield* readFile(file, index === 0 ? start.offset : 0, transcoder);
    if (transcoder.isDone) return;
  }
}

async function* readFile(file: LogFile, offset: number, transcoder: Transcoder): AsyncGenerator<Buffer> {
  let unfinished: Buffer = Buffer.alloc(0);
  for await (const chunk of file.text(offset)) {
    trackAllocation(2 * chunk.length);
    const [firstEnd, lastEnd] = [chunk.indexOf(10) + 1, chunk.lastIndexOf(10) + 1];
    try {
      if (firstEnd > 0) {
        transcoder.push(Buffer.concat([unfinished, chunk.subarray(0, firstEnd)]));
        transcoder.push(chunk.subarray(firstEnd, lastEnd));
      }
      unfinished = firstEnd > 0 ? chunk.subarray(lastEnd) : Buffer.concat([unfinished, chunk]);
      if (unfinished.length > limits.jsonLineBytes)
        throw new BerthError(`a line is longer than ${describeLimit(limits.jsonLineBytes)}`);
    } catch (error) {
      throw prefixed(`the log file ${file.path} is damaged`, error);
    }
    yield transcoder.take();
    if (transcoder.isDone) return;
    // Files are read synchronously, so yield to the event loop to let signal handlers run.
    await new Promise(setImmediate);
  }
  if (file.isCompressed && unfinished.length > 0)
    throw new BerthError(`the log file ${file.path} ends in the middle of a line`);
}
