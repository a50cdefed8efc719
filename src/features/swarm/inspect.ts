import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { type Inspected, inspectAll, templateFlag } from '../../verbs/inspect.ts';

export const swarmInspectFlags = {
  format: templateFlag,
  pretty: flag.boolean('--pretty', 'Print a readable summary, not JSON'),
};

/**
 * Implements `inspect` for Swarm's objects, which also have a summary form. If any name fails, no summary is printed.
 */
export async function inspectOrDescribe<T>(
  io: Io,
  names: readonly string[],
  { format, pretty }: FlagValues<typeof swarmInspectFlags>,
  lookUp: (name: string) => Promise<Inspected>,
  describe: (object: T) => string | Promise<string>,
): Promise<void> {
  if (!pretty && format !== 'pretty') {
    if (format?.startsWith('pretty'))
      throw new BerthError('cannot supply extra formatting options to the pretty template');
    return inspectAll(io, names, format, lookUp);
  }
  const summaries: string[] = [];
  for (const name of names) summaries.push(await describe((await lookUp(name)).value as T));
  io.stdout.write(summaries.join(''));
}
