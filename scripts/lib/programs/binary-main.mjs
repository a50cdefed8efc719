// The binary's main script. It loads berth's own code caches, because Node's would cover only the top level of one
// script.
import { writeSync } from 'node:fs';
import { getRawAsset } from 'node:sea';
import { loadPieces } from './load-pieces.mjs';

/** Each asset holds one piece: the length of its source, the source, and its code cache. */
function read(name) {
  const asset = Buffer.from(getRawAsset(name));
  const end = 4 + asset.readUInt32LE(0);
  return [asset.toString('utf8', 4, end), asset.subarray(end)];
}

/** V8 silently compiles the source when it rejects a cache. The build sets this variable to detect that. */
function reportRejectedCache(name, script) {
  if (script.cachedDataRejected && process.env.BERTH_CHECK_CODE_CACHE)
    writeSync(2, `V8 rejected the code cache of ${name}\n`);
}

// Node has already read NODE_DEBUG, and would log to process.stderr. berth writes to the descriptor directly, so it can
// discard what is written to that stream.
if (process.env.NODE_DEBUG && process.platform !== 'win32')
  Object.defineProperty(process, 'stderr', { value: { write: () => true } });

loadPieces(read, reportRejectedCache);
