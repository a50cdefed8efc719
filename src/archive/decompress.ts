import { pipeline } from 'node:stream/promises';
import { awaitedLater } from '../base/concurrency.ts';
import { BerthError, errorCode, messageOf } from '../base/errors.ts';
import { trackAllocation } from '../base/garbage.ts';
import { spawnOnPipes } from '../base/piped-child.ts';
import { BLOCK_BYTES } from './entry.ts';
import { gunzipped } from './gzip.ts';
import { decompressorFor, formatOf, peek } from './sniff.ts';

/** Returns the tar archive in a stream, decompressing it if necessary. Any other input is rejected. */
export async function plainTar(source: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
  const { head, whole } = await peek(source, BLOCK_BYTES);
  const format = formatOf(head);
  const hasNoEntries = head.length >= BLOCK_BYTES && !head.subarray(0, BLOCK_BYTES).some(Boolean);
  if (format === 'tar' || hasNoEntries) return whole;
  if (format === 'gzip') return plainTar(explainingGzipErrors(gunzipped(whole)));
  const program = decompressorFor(head);
  if (!program) throw new BerthError('the input is not a tar archive');
  return plainTar(decompressedBy(program, whole));
}

async function* explainingGzipErrors(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    if (!errorCode(error)?.startsWith('Z_')) throw error;
    throw new BerthError(`the gzipped archive is damaged or cut short: ${(error as Error).message}`);
  }
}

/** Node has no decoder for these formats, so we run the installed program for each. */
async function* decompressedBy(program: string, source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  // With -f, zstd passes through the zeros that bsdtar adds after the compressed data, instead of failing on them.
  const child = spawnOnPipes(program, ['-dcqf']);
  const ended = awaitedLater(child.ended);
  let readFailure: BerthError | undefined;
  pipeline(source, child.stdin).catch((error: unknown) => {
    // A write fails only if the program has exited, and then its exit code is more informative.
    if (error instanceof BerthError) readFailure = error;
  });
  try {
    for await (const chunk of child.stdout) {
      trackAllocation(chunk.length);
      yield chunk;
    }
    const status = await ended.catch((error: unknown) => {
      const reason = errorCode(error) === 'ENOENT' ? 'is not installed' : `cannot be run: ${messageOf(error)}`;
      throw new BerthError(`the archive is compressed with ${program}, which ${reason}; decompress it first`);
    });
    if (readFailure) throw readFailure;
    if (status !== 0) throw new BerthError(`the archive is damaged or cut short: ${program} could not decompress it`);
  } finally {
    child.stdin.destroy();
    child.stop();
  }
}
