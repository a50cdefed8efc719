import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { StopOptions } from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';

/** The flags of `stop` and `restart`. */
export const stopFlags = {
  signal: flag.string('-s, --signal', 'Signal that asks the container to stop', {
    complete: 'signals',
    defaultText: "the container's stop signal",
  }),
  timeout: flag.int('-t, --timeout', 'Seconds to wait before killing the container, or -1 to wait forever', {
    defaultText: "the container's, or 10",
  }),
  time: flag.int('--time', 'Former name of --timeout', { deprecated: 'use --timeout instead' }),
};

export async function stopOptions(
  io: Io,
  engine: Engine,
  { signal, timeout, time }: FlagValues<typeof stopFlags>,
): Promise<StopOptions> {
  if (timeout !== undefined && time !== undefined)
    throw new BerthError('conflicting options: cannot specify both --timeout and --time');
  // docker lets an older engine ignore the signal, and scripts rely on the stop proceeding silently.
  if (signal && io.stderr.isTerminal && !(await engine.supports('1.42'))) {
    io.stderr.warn("--signal needs API 1.42; this engine sends the container's own stop signal instead.");
  }
  return { signal, timeout: timeout ?? time };
}
