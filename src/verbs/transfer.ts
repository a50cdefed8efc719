import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { requireEndMark } from '../archive/end-mark.ts';
import { isStreamPath, writeAtomically } from '../base/atomic-file.ts';
import { attempt, BerthError, withPrefix } from '../base/errors.ts';
import { writeInPlace } from '../base/file-streams.ts';
import { statIfPresent } from '../base/paths.ts';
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

/**
 * Writes an archive to a file atomically, or to stdout. The archive is requested only after the destination has been
 * checked. `failure` is the prefix for an error about the path.
 */
export async function saveArchive(
  io: Io,
  path: string | undefined,
  open: () => Promise<AsyncIterable<Buffer>>,
  failure = 'failed to write the archive',
): Promise<void> {
  const archive = (async function* () {
    yield* requireEndMark(await open());
  })();
  if (!path || path === '/dev/stdout') {
    if (io.stdout.isTerminal)
      throw new BerthError('cowardly refusing to save to a terminal. Use the -o flag or redirect');
    return sendAll(archive, io.stdout);
  }
  if (isStreamPath(path)) return writeInPlace(path, archive, { signal: io.signal, refusesTerminal: true });
  withPrefix(failure, () => checkOutputPath(path));
  await writeAtomically(path, archive, 0o600);
}

function checkOutputPath(path: string): void {
  const directory = path.endsWith('/') ? path.replace(/(?<=.)\/+$/, '') : dirname(path);
  withPrefix('invalid output path', () => attempt('stat', directory, () => statSync(`${directory}/`)));
  if (statIfPresent(path)?.isDirectory()) throw new BerthError('cannot write to a directory');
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
