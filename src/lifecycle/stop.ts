import { BerthError } from '../base/errors.ts';
import type { StopOptions } from '../engine/containers.ts';
import { type FlagValues, flag } from '../flags/flag.ts';

/** The flags of `stop` and `restart`. */
export const stopFlags = {
  signal: flag.string('-s, --signal', "Signal that asks it to stop, in place of the container's own", {
    complete: 'signals',
    since: '1.42',
  }),
  timeout: flag.int('-t, --timeout', 'Seconds it gets to stop before it is killed, or -1 for no end'),
  time: flag.int('--time', 'Seconds it gets to stop', { deprecated: 'use --timeout instead' }),
};

export function stopOptions({ signal, timeout, time }: FlagValues<typeof stopFlags>): StopOptions {
  if (timeout !== undefined && time !== undefined)
    throw new BerthError('conflicting options: cannot specify both --timeout and --time');
  return { signal, timeout: timeout ?? time };
}
