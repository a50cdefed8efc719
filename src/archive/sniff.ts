import { isTarHeader } from './raw-entry.ts';

/** The magic bytes of other compression formats, keyed by decompressor. zstd may begin with a skippable frame. */
const DECOMPRESSORS = { bzip2: /^425a68/, xz: /^fd377a585a00/, zstd: /^(28b52ffd|5.2a4d18)/ };

/** Detects a stream's format from its first block. Returns undefined if it is not an archive. */
export function formatOf(head: Buffer): 'tar' | 'gzip' | 'other compression' | undefined {
  if (isTarHeader(head)) return 'tar';
  if (head.toString('hex', 0, 3) === '1f8b08') return 'gzip';
  return decompressorFor(head) ? 'other compression' : undefined;
}

export function decompressorFor(head: Buffer): string | undefined {
  const magic = head.toString('hex', 0, 6);
  return Object.entries(DECOMPRESSORS).find(([, pattern]) => pattern.test(magic))?.[0];
}

/** Returns at least the first `bytes` of a stream, if it is that long, along with the complete stream. */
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
