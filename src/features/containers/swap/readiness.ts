import { awaitedLater, schedule, sleep } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { DeadlineError, unlessMissing } from '../../../engine/errors.ts';
import { watchContainers } from '../../../engine/events.ts';
import type { Container, ContainerState } from '../../../engine/types/container.ts';
import { type FlagSet, type FlagValues, flag } from '../../../flags/flag.ts';
import { formatMilliseconds, parseTimeLimit } from '../../../values/duration.ts';

/** How long a replacement that has no health check must stay up. */
export const SETTLE_MS = 3000;
const SETTLE_LOOK_MS = 250;
const HEALTH_EVENTS = ['start', 'unpause', 'die', 'destroy', 'health_status', 'exec_die'];

export const waitTimeoutFlag = flag.of('duration', parseTimeLimit)(
  '--wait-timeout',
  'Give up waiting after this long: a duration, or whole seconds',
  { defaultText: 'no limit', own: true },
);

export const readinessFlags = {
  wait: flag.boolean('--wait', 'Wait until the container is healthy, or running if it has no health check', {
    own: true,
  }),
  waitTimeout: waitTimeoutFlag,
};

export function checkReadinessFlags({ wait, waitTimeout }: FlagValues<typeof readinessFlags>): void {
  if (waitTimeout !== undefined && !wait) throw new BerthError('--wait-timeout needs --wait');
}

/** The first call is the ping, and an engine that is silent there must not outlast --wait-timeout. */
export function boundFirstContact(engine: Engine, { waitTimeout }: FlagValues<FlagSet>): void {
  if (typeof waitTimeout !== 'number' || waitTimeout === 0) return;
  const timedOut = (waited: string): BerthError =>
    new DeadlineError(`timed out after ${waited} waiting for the engine at ${engine.endpoint.host} to answer`);
  // The ping is shared, so the call that needs it reports its failure.
  awaitedLater(withinTime(engine, waitTimeout, timedOut, (bounded) => bounded.ping()));
}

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

/** Resolves to the container when it is running, or healthy. Throws when it can no longer be expected to be. */
export async function waitUntilReady(
  io: Io,
  engine: Engine,
  name: string,
  goal: 'running' | 'healthy',
  timeout: number | undefined,
): Promise<Container> {
  let latest: Container | undefined;
  const label = (): string => latest?.Name.slice(1) ?? name;
  const failure = (what: string): BerthError =>
    new BerthError(`container ${label()} ${what}${describeLastCheck(latest?.State)}`);
  const status = new StatusLine(io);
  const isReady = (container: Container | undefined): container is Container => {
    if (!container) throw failure('was removed');
    latest = container;
    const verdict = judge(container.State, goal);
    if (typeof verdict === 'string') throw failure(verdict);
    status.show(`${label()} to be ${goal} (${describeProgress(container.State)})`);
    return verdict;
  };
  const wait = async (bounded: Engine): Promise<Container> => {
    const first = await containers.inspect(bounded, name);
    const { Id } = first;
    if (isReady(first)) return first;
    const events = await watchContainers(bounded, HEALTH_EVENTS, [['container', Id]]);
    // Each event is only a reason to look again, so neither their order nor a replay of them matters.
    for (;;) {
      const container = await unlessMissing(containers.inspect(bounded, Id));
      if (isReady(container)) return container;
      await events.next();
    }
  };
  // The ping is shared with later calls, so it must not end with this wait.
  await engine.ping();
  return withinTime(engine, timeout, (waited) => failure(`is not ${goal} after ${waited}: timed out`), wait).finally(
    () => status.clear(),
  );
}

/** With no health check, all that speaks for a container is that it stays up. `timeout` bounds each look at it. */
export async function waitUntilSettled(
  io: Io,
  engine: Engine,
  started: Container,
  timeout: number | undefined,
): Promise<void> {
  const name = started.Name.slice(1);
  const stopWaiting = io.spinner.track(
    `${name} to stay up for ${formatMilliseconds(SETTLE_MS)}, as it has no health check`,
  );
  const endsAt = performance.now() + SETTLE_MS;
  try {
    for (let left = SETTLE_MS; left > 0; left = endsAt - performance.now()) {
      await sleep(Math.min(left, SETTLE_LOOK_MS), engine.signal);
      const container = await unlessMissing(containers.inspect(engine.with({ timeout }), started.Id));
      const verdict = container ? judge(container.State, 'healthy') : 'was removed';
      if (verdict !== true) throw new BerthError(`container ${name} ${verdict}`);
      if (container?.RestartCount)
        throw new BerthError(`container ${name} exited, and its restart policy started it again`);
    }
  } finally {
    stopWaiting();
  }
}

/** The spinner's text for a wait whose state changes. */
class StatusLine {
  private stop: (() => void) | undefined;

  constructor(private readonly io: Io) {}

  /** The new text comes before the old one goes, or the spinner would start over. */
  show(text: string): void {
    const { stop } = this;
    this.stop = this.io.spinner.track(text);
    stop?.();
  }

  clear(): void {
    this.stop?.();
  }
}

function describeProgress({ Status, Health }: ContainerState): string {
  if (Status !== 'running' || !Health) return Status;
  return `health: ${Health.Status}${Health.Log?.at(-1)?.ExitCode ? ', the last check failed' : ''}`;
}

/** True when the goal is reached, the reason when it will not be, and false while it still may be. */
function judge({ Status, ExitCode, Health }: ContainerState, goal: 'running' | 'healthy'): boolean | string {
  if (goal === 'running' || Status === 'created') return Status === 'running';
  if (Status !== 'running') return Status === 'paused' ? 'is paused' : `exited with code ${ExitCode}`;
  return Health?.Status === 'unhealthy' ? 'is unhealthy' : Health?.Status !== 'starting';
}

function describeLastCheck(state: ContainerState | undefined): string {
  const check = state?.Health?.Log?.at(-1);
  if (!check) return state?.Health ? '; no health check has finished' : '';
  return `; its last health check exited with ${check.ExitCode}${check.Output.trim() ? ` and printed:\n${check.Output.trimEnd()}` : ''}`;
}
