import { schedule } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import { PROBE_TIMEOUT_MS } from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';

/**
 * Makes engine calls that only add detail to a diagnosis. They share one deadline, which also covers streams.
 * If they fail or take too long, the result is undefined and the diagnosis goes on without it.
 */
export async function probe<T>(engine: Engine, read: (bounded: Engine) => Promise<T>): Promise<T | undefined> {
  const limit = new AbortController();
  const end = (): void => limit.abort(new BerthError('the engine did not answer in time'));
  const cancelDeadline = schedule(PROBE_TIMEOUT_MS, end);
  try {
    return await read(engine.with({ signal: AbortSignal.any([engine.signal, limit.signal]) }));
  } catch (error) {
    if (engine.signal.aborted) throw error;
    return undefined;
  } finally {
    cancelDeadline();
  }
}
