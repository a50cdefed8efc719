import { BLOCK_BYTES } from './entry.ts';

/** bzip2, xz, and zstd with or without a skippable frame before it. */
const OTHER_COMPRESSION = /^(425a68|fd377a585a00|28b52ffd|5.2a4d18)/;

/** What a stream is, by its first block. Undefined when it is no archive. */
export function formatOf(head: Buffer): 'tar' | 'gzip' | 'other compression' | undefined {
  const magic = head.toString('hex', 0, 6);
  if (isTarHeader(head)) return 'tar';
  if (magic.startsWith('1f8b08')) return 'gzip';
  return OTHER_COMPRESSION.test(magic) ? 'other compression' : undefined;
}

/** The oldest archives have no magic word, but every header holds the sum of its bytes. */
function isTarHeader(head: Buffer): boolean {
  if (head.length < BLOCK_BYTES) return false;
  const sum = Buffer.from(head.subarray(0, BLOCK_BYTES))
    .fill(' ', 148, 156)
    .reduce((total, byte) => total + byte, 0);
  return Number.parseInt(head.toString('latin1', 148, 156), 8) === sum;
}

/** At least the first `bytes` of a stream, if it has that many, and the stream as if they had not been read. */
export async function peek(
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
