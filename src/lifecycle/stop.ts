import { BerthError } from '../base/errors.ts';
import type { Context } from '../cli/context.ts';
import type { StopOptions } from '../engine/containers.ts';
import type { Engine } from '../engine/engine.ts';
import { type FlagValues, flag } from '../flags/flag.ts';

/** The flags of `stop` and `restart`. */
export const stopFlags = {
  signal: flag.string('-s, --signal', "Signal that asks it to stop, in place of the container's own", {
    complete: 'signals',
  }),
  timeout: flag.int('-t, --timeout', 'Seconds it gets to stop before it is killed, or -1 for no end'),
  time: flag.int('--time', 'Seconds it gets to stop', { deprecated: 'use --timeout instead' }),
};

export async function stopOptions(
  io: Context,
  engine: Engine,
  { signal, timeout, time }: FlagValues<typeof stopFlags>,
): Promise<StopOptions> {
  if (timeout !== undefined && time !== undefined)
    throw new BerthError('conflicting options: cannot specify both --timeout and --time');
  // docker lets an older engine drop the signal, and scripts rely on the stop going ahead without a word.
  if (signal && io.stderr.isTerminal && !(await engine.supports('1.42'))) {
    io.stderr.line("WARNING: --signal needs API 1.42; this engine sends the container's own stop signal instead.");
  }
  return { signal, timeout: timeout ?? time };
}
