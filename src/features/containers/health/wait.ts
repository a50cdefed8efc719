import { sleep } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import { watchContainers } from '../../../engine/events.ts';
import type { Container, ContainerState } from '../../../engine/types/container.ts';
import { formatMilliseconds } from '../../../values/duration.ts';
import { withinTime } from './time-limit.ts';

const HEALTH_EVENTS = ['start', 'unpause', 'die', 'destroy', 'health_status', 'exec_die'];
const HEALTH_POLL_MS = 10_000;
const UPTIME_POLL_MS = 750;

/** The container that was waited for did not get ready, or did not stay up. */
export class ContainerFailure extends BerthError {}

/** Runs a step again when its connection is lost, until the signal fires. */
export type Retry = <T>(step: () => Promise<T>, signal?: AbortSignal) => Promise<T>;

/** Resolves to the container when it is running, or healthy. Throws when it can no longer be expected to be. */
export async function waitUntilReady(
  io: Io,
  engine: Engine,
  name: string,
  goal: 'running' | 'healthy',
  timeout: number | undefined,
  retry: Retry = (step) => step(),
): Promise<Container> {
  let latest: Container | undefined;
  const label = (): string => (latest ? containers.nameInRecord(latest) : name);
  const failure = (what: string): BerthError =>
    new ContainerFailure(`container ${label()} ${what}${describeLastCheck(latest?.State)}`);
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
    const events = watchContainers(bounded, HEALTH_EVENTS, [['container', Id]]);
    // Each event is only a reason to look again, so neither their order nor a replay of them matters.
    for (let change: Promise<unknown> = events; ; ) {
      // A stream can go silent without ending, so the container is also looked at now and then.
      const hasChanged = await Promise.race([change.then(() => true), sleep(HEALTH_POLL_MS, bounded.signal)]);
      const container = await unlessMissing(containers.inspect(bounded, Id));
      if (isReady(container)) return container;
      if (hasChanged) change = events.then((stream) => stream.next());
    }
  };
  // The ping is shared with later calls, so it must not end with this wait.
  await engine.ping();
  const timedOut = (waited: string): BerthError => failure(`is not ${goal} after ${waited}: timed out`);
  return withinTime(engine, timeout, timedOut, (bounded) => retry(() => wait(bounded), bounded.signal)).finally(() =>
    status.clear(),
  );
}

/** Watches a container that has been started, and throws if it exits, restarts or turns unhealthy within `duration`. */
export async function waitWhileUp(
  io: Io,
  engine: Engine,
  started: Container,
  duration: number,
  { ignoresHealth = false, retry = (step) => step() }: { ignoresHealth?: boolean; retry?: Retry } = {},
): Promise<void> {
  const name = containers.nameInRecord(started);
  const faultOf = (container: Container | undefined): string | undefined => {
    if (!container) return 'was removed';
    const { State } = container;
    if (State.Status !== 'running') return describeEnd(State);
    if (container.RestartCount !== started.RestartCount) return 'exited, and its restart policy started it again';
    if (State.StartedAt !== started.State.StartedAt) return 'was restarted';
    const isUnhealthy = !ignoresHealth && State.Health?.Status === 'unhealthy';
    return isUnhealthy ? `is unhealthy${describeLastCheck(State)}` : undefined;
  };
  const stopWaiting = io.spinner.track(`${name} to stay up for ${formatMilliseconds(duration)}`);
  const endsAt = performance.now() + duration;
  try {
    for (let isLastLook = false; !isLastLook; ) {
      const left = endsAt - performance.now();
      isLastLook = left <= UPTIME_POLL_MS;
      await sleep(Math.max(0, Math.min(left, UPTIME_POLL_MS)), engine.signal);
      const fault = faultOf(await retry(() => unlessMissing(containers.inspect(engine, started.Id)), engine.signal));
      if (fault) throw new ContainerFailure(`container ${name} ${fault}`);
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
function judge(state: ContainerState, goal: 'running' | 'healthy'): boolean | string {
  const { Status, Health } = state;
  if (goal === 'running' || Status === 'created') return Status === 'running';
  if (Status !== 'running') return describeEnd(state);
  return Health?.Status === 'unhealthy' ? 'is unhealthy' : Health?.Status !== 'starting';
}

function describeEnd({ Status, ExitCode }: ContainerState): string {
  return Status === 'paused' ? 'is paused' : `exited with code ${ExitCode}`;
}

function describeLastCheck(state: ContainerState | undefined): string {
  const check = state?.Health?.Log?.at(-1);
  if (!check) return state?.Health ? '; no health check has finished' : '';
  return `; its last health check exited with ${check.ExitCode}${check.Output.trim() ? ` and printed:\n${check.Output.trimEnd()}` : ''}`;
}
