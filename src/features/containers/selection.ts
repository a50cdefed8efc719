import { BerthError } from '../../base/errors.ts';
import { argumentList } from '../../cli/arguments.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Completion } from '../../flags/completion.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { compareNaturally } from '../../format/human.ts';
import { parseSelector, requireValues } from '../../values/filters.ts';

export const CONTAINER_FILTERS: Completion = {
  'ancestor=': 'images',
  'before=': 'containers',
  'exited=': [],
  'expose=': [],
  'health=': ['healthy', 'none', 'starting', 'unhealthy'],
  'id=': [],
  'label=': [],
  'name=': 'containers',
  'network=': 'networks',
  'publish=': [],
  'since=': 'containers',
  'status=': ['created', 'dead', 'exited', 'paused', 'removing', 'restarting', 'running'],
  'volume=': 'volumes',
};

export const selectorFlag = flag.filters('--filter', 'Select containers by a ps filter, in place of names', {
  parse: parseSelector,
  complete: CONTAINER_FILTERS,
  own: true,
});

export const selectionFlags = {
  all: flag.boolean('--all', 'Select every container that the command applies to, in place of names', { own: true }),
  filters: selectorFlag,
  dryRun: flag.boolean('--dry-run', 'Print what --all or --filter selects, and change nothing', { own: true }),
};

type Selection = FlagValues<typeof selectionFlags>;

function selects({ all, filters }: Selection): boolean {
  return all || filters.length > 0;
}

/** The argument of a verb that takes containers by name or by selection. */
export function containersOrSelection(complete: Completion): string[] {
  return argumentList('CONTAINER', { complete, unless: (flags) => selects(flags as Selection) });
}

/** The names to act on: those given, or those selected among containers in `states`. A dry run prints them and leaves none. */
export async function selectContainers(
  io: Io,
  engine: Engine,
  names: readonly string[],
  selection: Selection,
  states?: readonly string[],
): Promise<readonly string[]> {
  if (!selects(selection) && !selection.dryRun) return names;
  if (names.length > 0)
    throw new BerthError('conflicting options: container names cannot be combined with --all, --filter or --dry-run');
  const matching = await containers.list(engine, { all: true, filters: requireValues(selection.filters) });
  const selected = matching
    .filter(({ State }) => states?.includes(State) ?? State !== 'removing')
    .map(containers.nameOf)
    .sort(compareNaturally);
  if (!selection.dryRun) return selected;
  for (const name of selected) io.stdout.line(name);
  return [];
}
