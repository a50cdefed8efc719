import { pipeline, Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { BLOCK_BYTES, type Entries } from '../../archive/entry.ts';
import { memoryEntry } from '../../archive/pack.ts';
import { unpackEntries } from '../../archive/unpack.ts';
import { BerthError } from '../../base/errors.ts';
import { noteBuffers } from '../../base/garbage.ts';
import { readWhole } from '../../base/small-file.ts';
import { type BuildContext, withOutsideDockerfile } from './contents.ts';

const GZIP = /^1f8b08/;
/** bzip2, xz, and zstd with or without a skippable frame before it. */
const OTHER_COMPRESSION = /^(425a68|fd377a585a00|28b52ffd|5.2a4d18)/;
const ZLIB_OPTIONS = { chunkSize: 128 * 1024 };

/** A stream is a context if it is an archive, and otherwise a Dockerfile with no context. */
export async function streamContext(
  source: AsyncIterable<Buffer>,
  dockerfile: string | Buffer | undefined,
): Promise<BuildContext> {
  const { head, whole } = await peek(source, BLOCK_BYTES);
  const magic = head.toString('hex', 0, 6);
  const isTar = isTarHeader(head);
  if (!isTar && !GZIP.test(magic) && !OTHER_COMPRESSION.test(magic)) {
    if (Buffer.isBuffer(dockerfile)) throw new BerthError('build context is not an archive');
    if (dockerfile) throw new BerthError('ambiguous Dockerfile source: both stdin and flag correspond to Dockerfiles');
    const entry = memoryEntry('Dockerfile', await readWhole(whole, 'the Dockerfile'), 0o644);
    return { entries: () => [entry], dockerfile: 'Dockerfile' };
  }
  const entries = (): Entries => {
    if (!isTar && !GZIP.test(magic))
      throw new BerthError('only a plain or gzipped archive can be listed, or take a Dockerfile from stdin');
    return unpackEntries(isTar ? whole : through(whole, createGunzip(ZLIB_OPTIONS)), { needsEndMark: false });
  };
  if (Buffer.isBuffer(dockerfile)) return withOutsideDockerfile(entries(), dockerfile);
  return { entries, dockerfile, packed: whole };
}

/** The oldest archives have no magic word, but every header holds the sum of its bytes. */
function isTarHeader(head: Buffer): boolean {
  if (head.length < BLOCK_BYTES) return false;
  const sum = Buffer.from(head.subarray(0, BLOCK_BYTES))
    .fill(' ', 148, 156)
    .reduce((total, byte) => total + byte, 0);
  return Number.parseInt(head.toString('latin1', 148, 156), 8) === sum;
}

export function gzipped(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return through(archive, createGzip(ZLIB_OPTIONS));
}

async function* through(
  source: AsyncIterable<Buffer>,
  transform: ReturnType<typeof createGzip>,
): AsyncGenerator<Buffer> {
  // A failure reaches the reader, since it destroys the transform.
  for await (const chunk of pipeline(Readable.from(source, { objectMode: false }), transform, () => {})) {
    noteBuffers(chunk.length);
    yield chunk;
  }
}

async function peek(
  source: AsyncIterable<Buffer>,
  bytes: number,
): Promise<{ head: Buffer; whole: AsyncIterable<Buffer> }> {
  const iterator = source[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < bytes) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  const whole = async function* (): AsyncGenerator<Buffer> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  };
  return { head, whole: whole() };
}
