import { sleep } from '../../../base/concurrency.ts';
import { BerthError, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { requestTimeout } from '../../../cli/open-engine.ts';
import * as containers from '../../../engine/containers.ts';
import { DEFAULT_DEADLINE_MS } from '../../../engine/deadline.ts';
import type { Engine } from '../../../engine/engine.ts';
import {
  ConnectionError,
  DeadlineError,
  EngineError,
  GatewayError,
  isNotFound,
  isRefusal,
  unlessMissing,
} from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import type { Retry } from '../../containers/health/wait.ts';

const RETRY_WINDOW_MS = 60_000;
const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 2000;
/** A step that has used up the retry window still gets this many attempts, since one attempt can take that long. */
const FEWEST_ATTEMPTS = 4;
/** A connection that lasted this long was working, so its loss starts a new count. */
const WORKING_CONNECTION_MS = 10_000;

/** Something else, such as a prune, removed a container that the swap had made. */
export class VanishedError extends BerthError {
  constructor(what: string) {
    super(`another command removed the ${what}`);
  }
}

export function hasVanished(error: unknown): boolean {
  return error instanceof VanishedError || isNotFound(error) || (error instanceof Error && hasVanished(error.cause));
}

/** Whether a call failed without an answer from the engine, so that it may or may not have been carried out. */
export function isTransient(error: unknown): boolean {
  if (error instanceof EngineError) return !isRefusal(error);
  if ([ConnectionError, DeadlineError, GatewayError].some((kind) => error instanceof kind)) return true;
  return error instanceof Error && isTransient(error.cause);
}

/** How swaps talk to the engine: their calls outlive Ctrl-C, and their steps outlast a lost connection. */
export class SwapClient {
  /** Even slow calls have a deadline here, since a lost reply must not leave a service down for ever. */
  readonly engine: Engine;
  /** For calls that Ctrl-C may end. */
  readonly interruptible: Engine;
  /** For calls that only add detail, and must not hold up a swap. */
  readonly probing: Engine;
  /** The containers for which a stop may be under way, although we have no answer to it. */
  readonly pendingStops = new Set<string>();
  /** The containers that we have stopped, or have tried to. */
  readonly stopped = new Set<string>();
  /** The last wait for the engine ran out. */
  isOutOfReach = false;
  /** How often a step has had to be tried again. */
  retries = 0;
  private readonly retryWindow: number;

  constructor(
    readonly io: Io,
    engine: Engine,
  ) {
    const timeout = requestTimeout(io);
    this.engine = engine.forCleanup().with({ timeout: timeout ?? DEFAULT_DEADLINE_MS });
    this.interruptible = this.engine.with({ signal: io.signal });
    this.probing = this.engine.with({ timeout: Math.min(timeout || Infinity, containers.PROBE_TIMEOUT_MS) });
    this.retryWindow = Math.min(timeout || Infinity, RETRY_WINDOW_MS);
  }

  /**
   * Runs a step until the engine has answered it. The step must look at what the engine has before it repeats a change.
   * It gives up when the engine has been out of reach for the retry window, or answers pings but never this step.
   */
  readonly retry: Retry = async (step, signal = this.io.interrupts.repeated) => {
    let [failures, timeLost] = [0, 0];
    for (;;) {
      const began = performance.now();
      try {
        return await step();
      } catch (error) {
        if (!isTransient(error)) throw error;
        const took = performance.now() - began;
        const wasWorking = error instanceof ConnectionError && error.fault === 'lost' && took > WORKING_CONNECTION_MS;
        [failures, timeLost] = wasWorking ? [1, 0] : [failures + 1, timeLost + took];
        if (failures >= FEWEST_ATTEMPTS && timeLost >= this.retryWindow) throw error;
        this.retries++;
        this.io.debug(`trying again after: ${messageOf(error)}`);
        const delay = Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), LONGEST_DELAY_MS);
        timeLost += delay;
        await sleep(delay, signal);
        this.isOutOfReach = !(await this.awaitEngine(signal));
        if (this.isOutOfReach) throw error;
      }
    }
  };

  /** For a step that precedes a swap. Ctrl-C ends it, and an engine that was given up on is not waited for again. */
  prepare<T>(step: () => Promise<T>): Promise<T> {
    return this.isOutOfReach ? step() : this.retry(step, this.io.signal);
  }

  /** Undefined when the container does not exist. */
  inspect(id: string): Promise<Container | undefined> {
    return unlessMissing(containers.inspect(this.engine, id));
  }

  /** A rename whose reply was lost is refused the second time, because the container has that name by then. */
  async rename(id: string, name: string): Promise<void> {
    try {
      await containers.rename(this.engine, id, name);
    } catch (error) {
      if (isTransient(error) || (await this.inspect(id))?.Name !== `/${name}`) throw error;
    }
  }

  /** Resolves to whether the engine answered a ping within the retry window. */
  private async awaitEngine(signal: AbortSignal): Promise<boolean> {
    const endsAt = performance.now() + this.retryWindow;
    const stopWaiting = this.io.spinner.track('the engine to be reachable again');
    try {
      for (let delay = FIRST_DELAY_MS; ; delay = Math.min(delay * 2, LONGEST_DELAY_MS)) {
        const isLastTry = performance.now() >= endsAt;
        const ping = await this.probing.freshPing().catch(() => undefined);
        if (ping || isLastTry) return ping !== undefined;
        await sleep(delay, signal);
      }
    } finally {
      stopWaiting();
    }
  }
}
