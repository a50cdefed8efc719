// The binary's main script. Node's own code cache would cover one script, and only its top level.
import { writeSync } from 'node:fs';
import { getRawAsset } from 'node:sea';
import { loadPieces } from './load-pieces.mjs';

/** Each asset is a piece: the length of its source, the source, and its compiled code. */
function read(name) {
  const asset = Buffer.from(getRawAsset(name));
  const end = 4 + asset.readUInt32LE(0);
  return [asset.toString('utf8', 4, end), asset.subarray(end)];
}

/** V8 silently compiles the source instead, so the build asks to be told. */
function reportRejectedCache(name, script) {
  if (script.cachedDataRejected && process.env.BERTH_CHECK_CODE_CACHE)
    writeSync(2, `V8 rejected the code cache of ${name}\n`);
}

// Node has read this variable by now, and logs to its stream for stderr. We write to the descriptor ourselves.
if (process.env.NODE_DEBUG && process.platform !== 'win32')
  Object.defineProperty(process, 'stderr', { value: { write: () => true } });

loadPieces(read, reportRejectedCache);
