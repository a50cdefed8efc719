import { schedule } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import type { Engine } from '../../../engine/engine.ts';
import { formatMilliseconds } from '../../../values/duration.ts';

/** Runs a wait on an engine whose calls end when it is over, or with `timedOut()` when the time is up. */
export async function withinTime<T>(
  engine: Engine,
  milliseconds: number | undefined,
  timedOut: (waited: string) => BerthError,
  wait: (engine: Engine) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const cancel = milliseconds
    ? schedule(milliseconds, () => controller.abort(timedOut(formatMilliseconds(milliseconds))))
    : undefined;
  try {
    return await wait(engine.with({ signal: AbortSignal.any([engine.signal, controller.signal]) }));
  } finally {
    cancel?.();
    controller.abort(new BerthError('the wait is over'));
  }
}
