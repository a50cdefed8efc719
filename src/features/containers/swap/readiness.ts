import { schedule } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import { watchContainers } from '../../../engine/events.ts';
import type { ContainerState } from '../../../engine/types/container.ts';
import { type FlagValues, flag } from '../../../flags/flag.ts';
import { formatMilliseconds, parseTimeLimit } from '../../../values/duration.ts';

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

/** Runs a wait on an engine whose calls end when it is over, or with `timedOut()` when the time is up. */
export async function withinTime<T>(
  engine: Engine,
  milliseconds: number | undefined,
  timedOut: (waited: string) => BerthError,
  wait: (engine: Engine) => Promise<T>,
): Promise<T> {
  // The ping is shared with later calls, so it must not end with this wait.
  await engine.ping();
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

/** Resolves when the container is running, or healthy. Throws when it can no longer be expected to be. */
export async function waitUntilReady(
  engine: Engine,
  name: string,
  goal: 'running' | 'healthy',
  timeout: number | undefined,
): Promise<void> {
  let state: ContainerState | undefined;
  let label = name;
  const failure = (what: string): BerthError => new BerthError(`container ${label} ${what}${describeLastCheck(state)}`);
  await withinTime(
    engine,
    timeout,
    (waited) => failure(`is not ${goal} after ${waited}: timed out`),
    async (engine) => {
      const { Id, Name, State } = await containers.inspect(engine, name);
      label = Name.slice(1);
      state = State;
      const isReady = (): boolean => {
        const verdict = state && judge(state, goal);
        if (typeof verdict === 'string') throw failure(verdict);
        return verdict === true;
      };
      if (isReady()) return;
      const events = await watchContainers(
        engine,
        ['start', 'unpause', 'die', 'destroy', 'health_status', 'exec_die'],
        [['container', Id]],
      );
      // Each event is only a reason to look again, so neither their order nor a replay of them matters.
      do {
        const container = await unlessMissing(containers.inspect(engine, Id));
        if (!container) throw failure('was removed');
        state = container.State;
      } while (!isReady() && (await events.next()));
    },
  );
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
