import { createReadStream, createWriteStream, existsSync, openSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { requireEndMark } from '../archive/end-mark.ts';
import { writeAtomically } from '../base/atomic-file.ts';
import { attempt, BerthError, fileError } from '../base/errors.ts';
import { noteBuffers } from '../base/garbage.ts';
import { quote } from '../base/text.ts';
import type { Io } from '../cli/io.ts';
import { flag } from '../flags/flag.ts';
import type { Output } from '../streams/output.ts';

export const outputFlag = flag.string('-o, --output', 'Write the archive to this file', {
  complete: 'files',
  defaultText: 'stdout',
});

export async function sendAll(chunks: AsyncIterable<Buffer>, output: Output): Promise<void> {
  for await (const chunk of chunks) await output.send(chunk);
}

/** Writes an archive to a file, whole or not at all, or else to stdout. It is opened only once that can work. */
export async function saveArchive(
  io: Io,
  path: string | undefined,
  open: () => Promise<AsyncIterable<Buffer>>,
): Promise<void> {
  if (!path || path === '/dev/stdout') {
    if (io.stdout.isTerminal)
      throw new BerthError('cowardly refusing to save to a terminal. Use the -o flag or redirect');
    return sendAll(requireEndMark(await open()), io.stdout);
  }
  if (!existsSync(dirname(path)))
    throw new BerthError(`invalid output path: directory ${quote(dirname(path))} does not exist`);
  const existing = attempt('stat', path, () => statSync(path, { throwIfNoEntry: false }));
  if (existing?.isDirectory()) throw new BerthError(`invalid output path: ${quote(path)} is a directory`);
  if (!existing || existing.isFile()) return writeAtomically(path, requireEndMark(await open()), 0o600);
  // A device or a pipe must not be replaced by a file, so it is written in place.
  const fd = attempt('open', path, () => openSync(path, 'w'));
  if (process.getBuiltinModule('node:tty').isatty(fd))
    throw new BerthError(`cowardly refusing to save to a terminal: ${path}`);
  await pipeline(requireEndMark(await open()), createWriteStream('', { fd })).catch((error: unknown) => {
    throw fileError('write', path, error);
  });
}

/** Opens the file at once, so that a wrong name is reported before anything is sent. */
export function readChunks(path: string): AsyncIterable<Buffer> {
  const fd = attempt('open', path, () => openSync(path, 'r'));
  return (async function* () {
    try {
      for await (const chunk of createReadStream('', { fd, highWaterMark: 512 * 1024 })) {
        noteBuffers(chunk.length);
        yield chunk;
      }
    } catch (error) {
      throw fileError('read', path, error);
    }
  })();
}

/** Passes chunks through. It reports the bytes so far at most ten times a second, and once more at the end. */
export async function* metered(
  chunks: AsyncIterable<Buffer>,
  report: (bytes: number, isFinal: boolean) => void,
): AsyncGenerator<Buffer> {
  let bytes = 0;
  let reportedAt = Date.now();
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (Date.now() - reportedAt >= 100) {
      reportedAt = Date.now();
      report(bytes, false);
    }
    yield chunk;
  }
  report(bytes, true);
}
