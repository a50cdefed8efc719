import type { Transform } from 'node:stream';
import zlib from 'node:zlib';
import { pipeThrough } from '../../archive/gzip.ts';
import type { Peer } from './peer.ts';
import { filesOf, type SendPlan } from './plan.ts';

/** The buffers let the compressor work on its own thread while the link is busy. */
const STREAM_OPTIONS = { chunkSize: 128 * 1024, highWaterMark: 1024 * 1024 };

/** Compression is skipped if at least this share of the bytes to send is compressed already. */
const MOSTLY_COMPRESSED = 0.9;

/** Node has had zstd since 22.15. The binary has it, but the launcher may run on an older Node. */
const { createZstdCompress } = zlib as { createZstdCompress?: (options: object) => Transform };

/** Compresses the archive as a whole, which leaves the digests of the layers as they are. */
export function compressedFor(target: Peer, plan: SendPlan, archive: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  if (isMostlyCompressed(plan)) return archive;
  // At its higher levels, gzip is slower than a link of 100 Mbit/s.
  const compressor =
    target.readsZstd && createZstdCompress
      ? createZstdCompress(STREAM_OPTIONS)
      : zlib.createGzip({ ...STREAM_OPTIONS, level: zlib.constants.Z_BEST_SPEED });
  return pipeThrough(archive, compressor);
}

/** Only a scan can tell. Compressing such layers again gains nothing, but is still faster than the link. */
function isMostlyCompressed(plan: SendPlan): boolean {
  const { contents } = plan;
  if (!contents) return false;
  const files = filesOf(plan, true);
  const compressed = files.filter((file) => contents.compressionOf(file) !== undefined);
  return contents.totalSize(compressed) > MOSTLY_COMPRESSED * contents.totalSize(files);
}
