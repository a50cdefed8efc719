/** Makes a gate that lets at most `width` tasks run at a time, in the order they were given. */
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

/** Settles as the promise does, unless the signal fires first: then it rejects with the signal's reason. */
export function abortable<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, reject);
    promise.then(resolve, reject).finally(stopListening);
  });
}

/** Calls back when the signal fires, at once if it has. Returns the function that stops listening. */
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

/** setTimeout for any delay: Node's own fires at once beyond 24 days. Returns the function that cancels it. */
export function schedule(milliseconds: number, callback: () => void): () => void {
  const timer = setTimeout(callback, Math.min(milliseconds, 2 ** 31 - 1));
  return () => clearTimeout(timer);
}

/** For a promise that is awaited later, or perhaps never: its failure must not count as unhandled meanwhile. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** Gives the same promise for the same key, so that work is done once. A failure is not kept. */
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

/** Waits for all of them, and keeps the results and the failures apart, each in order. */
export async function settleAll<T>(promises: readonly Promise<T>[]): Promise<{ values: T[]; errors: unknown[] }> {
  const outcomes = await Promise.allSettled(promises);
  return {
    values: outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : [])),
    errors: outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : [])),
  };
}
