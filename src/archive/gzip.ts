import { pipeline, Readable, type Transform } from 'node:stream';
import { createGunzip, createGzip } from 'node:zlib';
import { noteBuffers } from '../base/garbage.ts';

const ZLIB_OPTIONS = { chunkSize: 128 * 1024 };

export function gunzipped(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return through(archive, createGunzip(ZLIB_OPTIONS));
}

export function gzipped(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return through(archive, createGzip(ZLIB_OPTIONS));
}

/** Passes a stream through a compressor or a decompressor. */
export async function* through(source: AsyncIterable<Buffer>, transform: Transform): AsyncGenerator<Buffer> {
  // An error destroys the transform, so it reaches the reader without a callback.
  for await (const chunk of pipeline(Readable.from(source, { objectMode: false }), transform, () => {})) {
    noteBuffers(chunk.length);
    yield chunk;
  }
}
