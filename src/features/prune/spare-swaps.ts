import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessRefused } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import type { PrunableResource, PruneReport } from '../../engine/system.ts';
import type { Filters } from '../../values/filters.ts';
import { describeUnfinished, type UnfinishedSwap } from '../upgrade/unfinished.ts';
import type { Prunable } from './kinds.ts';
import { PrunePreview } from './preview.ts';

/** The engine already protects the images and volumes of every container, but not the networks of a stopped one. */
const REMOVERS: Partial<Record<PrunableResource, (engine: Engine, name: string) => Promise<void>>> = {
  containers: containers.remove,
  networks: networks.remove,
};

/** Prunes without touching unfinished container replacements. The engine's prune cannot exclude an object by name. */
export class SparingPrune {
  /** A preview that excludes the protected objects. */
  readonly preview: PrunePreview;

  constructor(
    private readonly engine: Engine,
    private readonly swaps: readonly UnfinishedSwap[],
  ) {
    const parts = swaps.flatMap((swap) => swap.parts);
    const spared = parts.flatMap(({ Id, NetworkSettings }) => [Id, ...Object.keys(NetworkSettings?.Networks ?? {})]);
    this.preview = new PrunePreview(engine, new Set(spared));
  }

  announce(io: Io): void {
    for (const { name, parts } of this.swaps) {
      const names = parts.map(containers.nameOf).sort().join(', ');
      io.stderr.line(`Sparing ${names}, with their volumes and networks, because ${describeUnfinished(io, name)}`);
    }
  }

  /**
   * Removes, one at a time, what a prune would remove. Resolves to undefined if the engine's prune is safe for this
   * kind.
   */
  async prune(kind: Prunable, filters: Filters): Promise<PruneReport | undefined> {
    const remove = REMOVERS[kind.resource];
    if (!remove) return undefined;
    const { deleted: candidates, bytes } = await this.preview.of(kind, filters);
    const deleted: string[] = [];
    // As in a real prune, an object that has come into use meanwhile is skipped.
    for (const name of candidates as string[])
      if (await unlessRefused(remove(this.engine, name).then(() => true))) deleted.push(name);
    return { deleted, bytes };
  }
}
