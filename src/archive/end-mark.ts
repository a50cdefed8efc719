import { BerthError } from '../base/errors.ts';

const END_MARK_BYTES = 1024;

/**
 * Passes an archive through, and throws if it lacks the zeros that end one. An engine that fails in the middle of an
 * archive may end its reply in good order all the same, so this is the only sign.
 */
export async function* requireEndMark(archive: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of archive) {
    tail = (chunk.length >= END_MARK_BYTES ? chunk : Buffer.concat([tail, chunk])).subarray(-END_MARK_BYTES);
    yield chunk;
  }
  if (tail.length < END_MARK_BYTES || tail.some(Boolean))
    throw new BerthError('unexpected EOF: the archive is cut short, or is not a tar archive');
}
