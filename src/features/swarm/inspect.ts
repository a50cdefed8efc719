import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { type Inspected, inspectAll, templateFlag } from '../../verbs/inspect.ts';
import { forEachTarget } from '../../verbs/targets.ts';

export const swarmInspectFlags = {
  format: templateFlag,
  pretty: flag.boolean('--pretty', 'Print a readable summary, not JSON'),
};

/** `inspect` for Swarm's objects, which also have a summary. */
export async function inspectOrDescribe<T>(
  io: Io,
  names: readonly string[],
  { format, pretty }: FlagValues<typeof swarmInspectFlags>,
  lookUp: (name: string) => Promise<Inspected>,
  describe: (object: T) => string | Promise<string>,
): Promise<void> {
  if (pretty && format && format !== 'pretty')
    throw new BerthError('--format is incompatible with human friendly format');
  if (!pretty && format !== 'pretty') return inspectAll(io, names, format, lookUp);
  await forEachTarget(io, names, async (name) => [(await describe((await lookUp(name)).value as T)).slice(0, -1)]);
}
