/** Returns a function that runs at most `width` tasks at a time, in the order in which they were given. */
export function limitConcurrency(width: number): <T>(task: () => Promise<T>) => Promise<T> {
  const waiting: (() => void)[] = [];
  let free = width;
  return async (task) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}

/** Settles like the promise, but rejects with the signal's reason if the signal fires first. */
export function abortable<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, reject);
    promise.then(resolve, reject).finally(stopListening);
  });
}

/** Calls back when the signal fires, or immediately if it already has. Returns a function that stops listening. */
export function onAbort(signal: AbortSignal, callback: (reason: Error) => void): () => void {
  const listener = (): void => callback(signal.reason);
  if (signal.aborted) listener();
  else signal.addEventListener('abort', listener, { once: true });
  return () => signal.removeEventListener('abort', listener);
}

export function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  let cancel: () => void;
  const elapsed = new Promise<void>((resolve) => {
    cancel = schedule(milliseconds, resolve);
  });
  return abortable(elapsed, signal).finally(() => cancel());
}

/**
 * Like setTimeout, but caps the delay, because Node fires immediately for a delay of more than 24 days. Returns a
 * function that cancels the timer.
 */
export function schedule(milliseconds: number, callback: () => void): () => void {
  const timer = setTimeout(callback, Math.min(milliseconds, 2 ** 31 - 1));
  return () => clearTimeout(timer);
}

/** Prevents an unhandled rejection from a promise that is awaited later, or possibly never. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** Returns the same promise for the same key, so that the work is done once. Failures are not cached. */
export class PromiseCache<T> {
  private readonly promises = new Map<string, Promise<T>>();

  get(key: string, compute: () => Promise<T>): Promise<T> {
    const known = this.promises.get(key);
    if (known) return known;
    const promise = compute();
    this.promises.set(key, promise);
    promise.catch(() => this.promises.delete(key));
    return promise;
  }

  clear(): void {
    this.promises.clear();
  }
}

/** Waits for all the promises, and returns the results and the errors as separate lists in the original order. */
export async function settleAll<T>(promises: readonly Promise<T>[]): Promise<{ values: T[]; errors: unknown[] }> {
  const outcomes = await Promise.allSettled(promises);
  return {
    values: outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : [])),
    errors: outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : [])),
  };
}
