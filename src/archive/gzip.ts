import { pipeline, Readable, type Transform } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { trackAllocation } from '../base/garbage.ts';

const ZLIB_OPTIONS = { chunkSize: 128 * 1024 };

export function gunzipped(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return pipeThrough(archive, createGunzip(ZLIB_OPTIONS));
}

export function gzipped(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return pipeThrough(archive, createGzip(ZLIB_OPTIONS));
}

/** Passes a stream through a compressor or a decompressor. */
export async function* pipeThrough(source: AsyncIterable<Buffer>, transform: Transform): AsyncGenerator<Buffer> {
  // An error destroys the transform, so it reaches the reader without a callback.
  for await (const chunk of pipeline(Readable.from(source, { objectMode: false }), transform, () => {})) {
    trackAllocation(chunk.length);
    yield chunk;
  }
}
