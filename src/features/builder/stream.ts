import { pipeline, Readable } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { singleFileArchive } from '../../archive/pack.ts';
import { unpackEntries } from '../../archive/unpack.ts';
import { BerthError } from '../../base/errors.ts';
import { readWhole } from '../../base/small-file.ts';
import { withOutsideDockerfile } from './directory.ts';

const GZIP = '1f8b08';
const OTHER_COMPRESSION = ['425a68', 'fd377a585a00', '28b52ffd'];
const TAR_HEADER_BYTES = 512;

/** A stream is a context if it is an archive, and otherwise a Dockerfile with no context. */
export async function streamContext(
  source: AsyncIterable<Buffer>,
  dockerfile: string | Buffer | undefined,
): Promise<{ archive: AsyncIterable<Buffer>; dockerfile?: string }> {
  const { head, whole } = await peek(source, TAR_HEADER_BYTES);
  const magic = head.toString('hex', 0, 6);
  const isTar = head.toString('latin1', 257, 262) === 'ustar' || /^[0-7]{6}\0/.test(head.toString('latin1', 148, 156));
  if (!isTar && ![GZIP, ...OTHER_COMPRESSION].some((mark) => magic.startsWith(mark))) {
    if (dockerfile) throw new BerthError('ambiguous Dockerfile source: both the context and --file are Dockerfiles');
    return { archive: singleFileArchive('Dockerfile', await readWhole(whole, 'the Dockerfile')) };
  }
  if (!Buffer.isBuffer(dockerfile)) return { archive: whole, dockerfile };
  if (!isTar && !magic.startsWith(GZIP))
    throw new BerthError('a Dockerfile from stdin can be added only to a plain or gzipped archive');
  return withOutsideDockerfile(unpackEntries(isTar ? whole : through(whole, createGunzip())), dockerfile);
}

export function gzipped(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return through(archive, createGzip());
}

function through(source: AsyncIterable<Buffer>, transform: ReturnType<typeof createGzip>): AsyncIterable<Buffer> {
  // A failure reaches the reader, since it destroys the transform.
  return pipeline(Readable.from(source, { objectMode: false }), transform, () => {});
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
