import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Deletion } from '../../engine/images.ts';
import * as system from '../../engine/system.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { decimalSize } from '../../format/human.ts';
import { type Filters, parseFilter } from '../../values/filters.ts';
import { confirm } from '../../verbs/prompt.ts';
import { findUnfinishedSwaps } from '../upgrade/unfinished.ts';
import type { Prunable } from './kinds.ts';

export const pruneFlags = {
  force: flag.boolean('-f, --force', 'Do not ask for confirmation'),
  dryRun: flag.boolean(
    '--dry-run',
    'Print what would be removed and roughly how much space it would free, without removing it',
    { own: true },
  ),
  filters: flag.filters('--filter', 'Remove only what matches, such as label=key or until=24h', {
    complete: ['label=', 'label!=', 'until='],
  }),
};

const HEADINGS: Record<system.PrunableResource, string> = {
  containers: 'Deleted Containers:',
  networks: 'Deleted Networks:',
  volumes: 'Deleted Volumes:',
  images: 'Deleted Images:',
  build: 'Deleted build cache objects:',
};

/** The given filters, and those of config.json's pruneFilters that do not contradict them. */
export function pruneFilters({ config }: Io, given: Filters): Filters {
  const opposites: Record<string, string> = { label: 'label!', 'label!': 'label' };
  const configured = (config.pruneFilters ?? []).filter((text) => text.includes('=')).flatMap(parseFilter);
  return [
    ...given,
    ...configured.filter(
      ([name, value]) => !given.some((filter) => filter[0] === opposites[name] && filter[1] === value),
    ),
  ];
}

/**
 * Asks for confirmation, prunes each kind in turn, and prints what was deleted. `warning` replaces the usual prompt
 * text.
 */
export async function prune(
  io: Io,
  engine: Engine,
  kinds: readonly Prunable[],
  flags: FlagValues<typeof pruneFlags>,
  warning?: string,
): Promise<void> {
  const question = `WARNING! This will remove${warning ?? ` ${kinds[0]?.description}.\n`}Are you sure you want to continue?`;
  if (!flags.force && !flags.dryRun && !(await confirm(io, question))) return;
  const swaps = kinds.some(({ resource }) => resource !== 'build' && resource !== 'images')
    ? await findUnfinishedSwaps(engine)
    : [];
  const sparing = swaps.length > 0 ? new (await import('./spare-swaps.ts')).SparingPrune(engine, swaps) : undefined;
  sparing?.announce(io);
  const preview = flags.dryRun && (sparing?.preview ?? new (await import('./preview.ts')).PrunePreview(engine));
  if (preview) io.stdout.line('Dry run: nothing was deleted. A prune would print about this:\n');
  let reclaimed = 0;
  for (const kind of kinds) {
    const filters = [...pruneFilters(io, flags.filters), ...(kind.filters ?? [])];
    const { deleted, bytes } = preview
      ? await preview.of(kind, filters)
      : ((await sparing?.prune(kind, filters)) ?? (await pruneOnEngine(engine, kind, filters)));
    if (deleted.length > 0)
      io.stdout.line(`${[HEADINGS[kind.resource], ...deleted.map(describeDeletion)].join('\n')}\n`);
    reclaimed += bytes;
  }
  if (kinds.some(({ resource }) => resource !== 'networks'))
    io.stdout.line(`Total reclaimed space: ${decimalSize(reclaimed)}`);
}

function pruneOnEngine(engine: Engine, { resource, cache }: Prunable, filters: Filters): Promise<system.PruneReport> {
  const query = cache && { all: cache.all, 'keep-storage': cache.keepBytes, 'reserved-space': cache.keepBytes };
  return system.prune(engine, resource, filters, query);
}

function describeDeletion(item: string | Deletion): string {
  if (typeof item === 'string') return item;
  return item.Untagged ? `untagged: ${item.Untagged}` : `deleted: ${item.Deleted}`;
}
