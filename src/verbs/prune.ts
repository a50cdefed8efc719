import type { Io } from '../cli/io.ts';
import type { Engine } from '../engine/engine.ts';
import type { Deletion } from '../engine/images.ts';
import * as system from '../engine/system.ts';
import { type FlagValues, flag } from '../flags/flag.ts';
import { decimalSize } from '../format/human.ts';
import { type Filters, parseFilter } from '../values/filters.ts';
import { confirm } from './prompt.ts';

export const pruneFlags = {
  force: flag.boolean('-f, --force', 'Do not ask for confirmation'),
  filters: flag.filters('--filter', 'Remove only what matches, such as label=key or until=24h', {
    complete: ['label=', 'label!=', 'until='],
  }),
};

/** One kind of object that can be pruned. */
export interface Prunable {
  resource: system.PrunableResource;
  /** Completes "This will remove …". */
  description: string;
  /** Added to the user's. */
  filters?: Filters;
  query?: Record<string, boolean | number | bigint | undefined>;
}

const HEADINGS: Record<system.PrunableResource, string> = {
  containers: 'Deleted Containers:',
  networks: 'Deleted Networks:',
  volumes: 'Deleted Volumes:',
  images: 'Deleted Images:',
  build: 'Deleted build cache objects:',
};

export const stoppedContainers: Prunable = { resource: 'containers', description: 'all stopped containers' };
export const unusedNetworks: Prunable = {
  resource: 'networks',
  description: 'all custom networks not used by at least one container',
};

export function unusedImages(all: boolean): Prunable {
  const description = all ? 'all images without at least one container associated to them' : 'all dangling images';
  return { resource: 'images', description, filters: [['dangling', String(!all)]] };
}

export function buildCache(all: boolean, keepBytes?: number | bigint): Prunable {
  const query = { all, 'keep-storage': keepBytes, 'reserved-space': keepBytes };
  return { resource: 'build', description: all ? 'all build cache' : 'all dangling build cache', query };
}

/** Before API 1.42 there was no telling the two apart: named volumes went too. */
export async function unusedVolumes(engine: Engine, all: boolean): Promise<Prunable> {
  const takesNamed = all || !(await engine.supports('1.42'));
  const description = `${takesNamed ? 'all' : 'anonymous'} local volumes not used by at least one container`;
  return { resource: 'volumes', description, filters: all ? [['all', 'true']] : [] };
}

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

/** Asks, prunes each kind in turn, and prints what went. `warning` replaces the usual words of the question. */
export async function prune(
  io: Io,
  engine: Engine,
  kinds: readonly Prunable[],
  flags: FlagValues<typeof pruneFlags>,
  warning?: string,
): Promise<void> {
  const question = `WARNING! This will remove${warning ?? ` ${kinds[0]?.description}.\n`}Are you sure you want to continue?`;
  if (!flags.force && !(await confirm(io, question))) return;
  let reclaimed = 0;
  for (const { resource, filters = [], query } of kinds) {
    const { deleted, bytes } = await system.prune(
      engine,
      resource,
      [...pruneFilters(io, flags.filters), ...filters],
      query,
    );
    if (deleted.length > 0) io.stdout.line(`${[HEADINGS[resource], ...deleted.map(describeDeletion)].join('\n')}\n`);
    reclaimed += bytes;
  }
  if (kinds.some(({ resource }) => resource !== 'networks'))
    io.stdout.line(`Total reclaimed space: ${decimalSize(reclaimed)}`);
}

function describeDeletion(item: string | Deletion): string {
  if (typeof item === 'string') return item;
  return item.Untagged ? `untagged: ${item.Untagged}` : `deleted: ${item.Deleted}`;
}
