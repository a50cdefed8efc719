const SWEEP_EVERY_BYTES = 4 * 1024 * 1024;

/** Short streams are over before memory matters, and never pay for setting up the collector. */
let untilSweep = 4 * SWEEP_EVERY_BYTES;
let collect: ((options: { type: 'minor' }) => void) | undefined;

/**
 * Tells that a stream has made this many bytes of buffers, which will be garbage in a moment.
 * V8 hardly notices them, as they lie outside its heap, and would let some 80 MB pile up. A young collection every
 * few megabytes takes a fraction of a millisecond, and lets the same memory be used again.
 */
export function noteBuffers(bytes: number): void {
  untilSweep -= bytes;
  if (untilSweep > 0) return;
  untilSweep = SWEEP_EVERY_BYTES;
  if (!collect) {
    // Left alone, V8 doubles the young generation again and again, though nothing of a stream lives long.
    process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc --semi-space-growth-factor=1');
    collect = process.getBuiltinModule('node:vm').runInNewContext('gc');
  }
  // Once the stack is empty, the buffers in hand are garbage too, rather than survivors that get promoted.
  setImmediate(() => collect?.({ type: 'minor' }));
}
