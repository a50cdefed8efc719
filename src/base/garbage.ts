const SWEEP_EVERY_BYTES = 4 * 1024 * 1024;

/** The first collection comes later than the others, so that short streams never pay for setting up the collector. */
let untilSweep = 4 * SWEEP_EVERY_BYTES;
let collect: ((options?: { type: 'minor' }) => void) | undefined;

/**
 * Records that a stream has allocated this many bytes of short-lived buffers, and collects them periodically.
 *
 * Buffers live outside V8's heap, so V8 would let about 80 MB of them accumulate. A minor collection every few
 * megabytes takes a fraction of a millisecond, and allows the same memory to be reused.
 */
export function trackAllocation(bytes: number): void {
  untilSweep -= bytes;
  if (untilSweep > 0) return;
  untilSweep = SWEEP_EVERY_BYTES;
  if (!collect) {
    // By default V8 keeps doubling the young generation, although a stream's objects are all short-lived.
    process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc --semi-space-growth-factor=1');
    collect = process.getBuiltinModule('node:vm').runInNewContext('gc');
  }
  // Collect once the stack is empty. The current buffers are then garbage too, and are not promoted as survivors.
  setImmediate(() => collect?.({ type: 'minor' }));
}

/** Also collects the objects that have outlived a minor collection. It does nothing until a stream has grown long. */
export function collectOldGarbage(): void {
  if (collect) setImmediate(() => collect?.());
}
