import { sleep } from '../../../base/concurrency.ts';
import { BerthError, errorCode, messageOf, prefixed } from '../../../base/errors.ts';
import { noteBuffers } from '../../../base/garbage.ts';
import { describeLimit, limits } from '../../../base/limits.ts';
import { isVersionAtLeast } from '../../../base/version.ts';
import type { LogQuery } from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import type { Container } from '../../../engine/types/container.ts';
import { type LogFile, openSnapshot } from './files.ts';
import { later, seekTail, seekTime } from './seek.ts';
import { stampOf } from './time.ts';
import { type TranscodeOptions, Transcoder } from './transcode.ts';

const SNAPSHOT_TRIES = 50;

/** A container's log, read from its files, in the engine's stream format. Resolves to the reason when it cannot be. */
export async function openDirectly(
  engine: Engine,
  container: Container,
  query: LogQuery,
): Promise<AsyncIterable<Buffer> | string> {
  const { LogPath, HostConfig, Config } = container;
  if (engine.endpoint.address.kind !== 'socket') return `the engine at ${engine.endpoint.host} is remote`;
  if (HostConfig.LogConfig.Type !== 'json-file') return `the log driver is ${HostConfig.LogConfig.Type}, not json-file`;
  const files = LogPath ? await openFiles(LogPath, engine.signal) : [];
  if (typeof files === 'string') return files;
  const { apiVersion = '0' } = await engine.ping();
  const options: TranscodeOptions = {
    timestamps: query.timestamps ?? false,
    details: query.details ?? false,
    framed: !Config.Tty,
    since: query.since && stampOf(query.since),
    until: query.until && query.until !== '0' ? stampOf(query.until) : undefined,
    sinceOpensGate: isVersionAtLeast(apiVersion, '1.42'),
  };
  // The engine takes anything but a count for "all".
  return readFiles(files, /^(\+?\d+|-0+)$/.test(query.tail ?? '') ? Math.abs(Number(query.tail)) : undefined, options);
}

async function openFiles(path: string, signal: AbortSignal): Promise<LogFile[] | string> {
  for (let tries = 0; tries < SNAPSHOT_TRIES; tries++) {
    try {
      const files = openSnapshot(path);
      if (files) return files;
    } catch (error) {
      return errorCode(error) === 'ENOENT'
        ? `${path} is not on this machine`
        : `${path} cannot be read: ${messageOf(error)}`;
    }
    await sleep(2, signal);
  }
  return `${path} is missing, or rotates faster than it can be opened`;
}

async function* readFiles(
  files: readonly LogFile[],
  tail: number | undefined,
  options: TranscodeOptions,
): AsyncGenerator<Buffer> {
  try {
    // As in the engine, --tail counts from the end of the whole log, and the times then narrow that down.
    const byTime = options.since ? seekTime(files, options.since) : { file: 0, offset: 0 };
    const start = tail === undefined ? byTime : later(byTime, await seekTail(files, tail));
    const transcoder = new Transcoder(options);
    for (const [index, file] of files.slice(start.file).entries()) {
      yield* readFile(file, index === 0 ? start.offset : 0, transcoder);
      if (transcoder.isDone) return;
    }
  } finally {
    for (const file of files) file.close();
  }
}

/** What follows the last line end is an entry still being written, and is left out. */
async function* readFile(file: LogFile, offset: number, transcoder: Transcoder): AsyncGenerator<Buffer> {
  let unfinished: Buffer = Buffer.alloc(0);
  for await (const chunk of file.text(offset)) {
    noteBuffers(2 * chunk.length);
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
      yield transcoder.take();
      throw prefixed(`the log file ${file.path} is damaged`, error);
    }
    yield transcoder.take();
    if (transcoder.isDone) return;
    // Files are read without waiting, so signals would otherwise get no turn.
    await new Promise(setImmediate);
  }
}
