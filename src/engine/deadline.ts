import { schedule } from '../base/concurrency.ts';
import { formatMilliseconds } from '../values/duration.ts';
import { type Call, labelOf } from './call.ts';
import { DeadlineError } from './errors.ts';

/** The default deadline for quick calls. After this time, any other call prints what it is waiting for. */
export const DEFAULT_DEADLINE_MS = 120_000;

export interface DeadlineSettings {
  host: string;
  /** In milliseconds. 0 turns deadlines off, and undefined selects the defaults. */
  timeout: number | undefined;
  notify(message: string): void;
}

/** Starts the timer for a call. Returns a function that stops it. */
export function startDeadline(
  call: Call,
  settings: DeadlineSettings,
  expire: (error: DeadlineError) => void,
): () => void {
  const { pace } = call;
  const limit = pace === 'stream' ? 0 : (settings.timeout ?? (pace === 'slow' ? 0 : DEFAULT_DEADLINE_MS));
  const startedAt = Date.now();
  const cancellers: (() => void)[] = [];
  let stopped = false;
  const at = (elapsed: number, callback: () => void): void => {
    if (!stopped) cancellers.push(schedule(Math.max(0, startedAt + elapsed - Date.now()), callback));
  };
  const allow = (total: number): void => {
    if (total > 0) at(total, () => expire(deadlineError(call, settings.host, total)));
    // Skip the notice if the deadline is near anyway, or for an upload, which is answered only after it has finished.
    if ((total === 0 || total > 2 * DEFAULT_DEADLINE_MS) && !call.upload) {
      const waited = formatMilliseconds(DEFAULT_DEADLINE_MS);
      at(DEFAULT_DEADLINE_MS, () =>
        settings.notify(`Still waiting for ${describeWait(call)} at ${settings.host} after ${waited}`),
      );
    }
  };

  if (typeof pace === 'object' && limit > 0) {
    at(
      Math.min(limit / 2, 1000),
      () => void pace.grace().then((seconds) => allow(seconds < 0 ? 0 : limit + seconds * 1000)),
    );
  } else {
    allow(limit);
  }
  return () => {
    stopped = true;
    for (const cancel of cancellers) cancel();
  };
}

function describeWait(call: Call): string {
  return call.awaiting ? `${call.awaiting} (${labelOf(call)})` : `an answer to ${labelOf(call)}`;
}

function deadlineError(call: Call, host: string, milliseconds: number): DeadlineError {
  const waited = `timed out after ${formatMilliseconds(milliseconds)} waiting for ${describeWait(call)} at ${host}`;
  const changes = call.method !== 'GET' && call.method !== 'HEAD';
  return new DeadlineError(changes ? `${waited}; the request is not sent again, and may still complete` : waited);
}
