import { awaitedLater } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import type { Engine } from '../../../engine/engine.ts';
import { DeadlineError } from '../../../engine/errors.ts';
import { type FlagSet, type FlagValues, flag } from '../../../flags/flag.ts';
import { parseTimeLimit } from '../../../values/duration.ts';
import { withinTime } from './time-limit.ts';

export const DEFAULT_MIN_UPTIME_MS = 3000;

export const minUptimeFlag = flag.of('duration', parseTimeLimit)(
  '--min-uptime',
  'How long a new container must stay up, after its first healthy check, before the old one is removed',
  { defaultText: '3s', own: true },
);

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
