import type { Int64 } from '../../base/json.ts';
import type { Engine } from '../../engine/engine.ts';
import type { PrunableResource } from '../../engine/system.ts';
import type { Filters } from '../../values/filters.ts';

/** One kind of object that can be pruned. The descriptions are docker's, because scripts match its prompts. */
export interface Prunable {
  resource: PrunableResource;
  /** Completes "This will remove …" in the kind's own command. */
  description: string;
  /** The description in the list that `system prune` prints. */
  listed: string;
  /** Added to the user's filters. */
  filters?: Filters;
  /** For the build cache. */
  cache?: { all: boolean; keepBytes?: Int64 };
}

export const stoppedContainers: Prunable = {
  resource: 'containers',
  description: 'all stopped containers',
  listed: 'all stopped containers',
};

export const unusedNetworks: Prunable = {
  resource: 'networks',
  description: 'all custom networks not used by at least one container',
  listed: 'all networks not used by at least one container',
};

export function unusedImages(all: boolean): Prunable {
  const description = all ? 'all images without at least one container associated to them' : 'all dangling images';
  return { resource: 'images', description, listed: description, filters: [['dangling', String(!all)]] };
}

export function buildCache(all: boolean, keepBytes?: Int64): Prunable {
  return {
    resource: 'build',
    description: all ? 'all build cache' : 'all dangling build cache',
    listed: all ? 'all build cache' : 'unused build cache',
    cache: { all, keepBytes },
  };
}

/** Before API 1.42, a prune did not distinguish anonymous from named volumes, and removed both. */
export async function unusedVolumes(engine: Engine, all: boolean): Promise<Prunable> {
  const takesNamed = all || !(await engine.supports('1.42'));
  const unused = 'volumes not used by at least one container';
  return {
    resource: 'volumes',
    description: `${takesNamed ? 'all' : 'anonymous'} local ${unused}`,
    listed: `all ${takesNamed ? 'local' : 'anonymous'} ${unused}`,
    filters: all ? [['all', 'true']] : [],
  };
}
