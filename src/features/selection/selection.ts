import { BerthError } from '../../base/errors.ts';
import { argumentList } from '../../cli/arguments.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import type { Completion } from '../../flags/completion.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { compareNaturally } from '../../format/human.ts';
import { requireValues } from '../../values/filters.ts';
import { withoutReserved } from '../upgrade/unfinished.ts';
import { selectorFlag } from './filters.ts';
import { listMatching } from './matching.ts';

export const selectionFlags = {
  all: flag.boolean('--all', 'Select every container that the command applies to, instead of naming them', {
    own: true,
  }),
  filters: selectorFlag,
  dryRun: flag.boolean('--dry-run', 'Print the containers that --all or --filter selects, without changing them', {
    own: true,
  }),
};

type Selection = FlagValues<typeof selectionFlags>;

export function selects({ all, filters }: Pick<Selection, 'all' | 'filters'>): boolean {
  return all || filters.length > 0;
}

/** Declares the argument of a verb that takes containers either by name or by selection. */
export function containersOrSelection(complete: Completion): string[] {
  return argumentList('CONTAINER', { complete, unless: (flags) => selects(flags as Selection) });
}

/** The containers in `states` that --all or --filter selects, in the order of their names. */
export async function listSelected(
  engine: Engine,
  names: readonly string[],
  { filters }: Pick<Selection, 'filters'>,
  states?: readonly string[],
): Promise<ContainerSummary[]> {
  if (names.length > 0)
    throw new BerthError('conflicting options: container names cannot be combined with --all, --filter or --dry-run');
  const matching = await listMatching(engine, requireValues(filters));
  return matching
    .filter(({ State }) => states?.includes(State) ?? State !== 'removing')
    .sort((a, b) => compareNaturally(containers.nameOf(a), containers.nameOf(b)));
}

/**
 * Returns the names to act on: those given, or those selected among the containers in `states`. A selection skips
 * containers kept by --keep-old and those of an unfinished replacement. A dry run prints the names and returns none.
 */
export async function selectContainers(
  io: Io,
  engine: Engine,
  names: readonly string[],
  selection: Selection,
  states?: readonly string[],
): Promise<readonly string[]> {
  if (!selects(selection) && !selection.dryRun) return names;
  const selected = await withoutReserved(io, engine, await listSelected(engine, names, selection, states));
  if (!selection.dryRun) return selected;
  for (const name of selected) io.stdout.line(name);
  return [];
}
