import { BerthError } from '../../base/errors.ts';
import { compareText } from '../../base/text.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import * as swarm from '../../engine/swarm.ts';
import * as system from '../../engine/system.ts';
import { type ContainerSummary, LIVE_STATES } from '../../engine/types/container.ts';
import type { Filters } from '../../values/filters.ts';
import { PruneFilters } from './filters.ts';
import type { Prunable } from './kinds.ts';
import { previewContainerdImages } from './preview-containerd.ts';
import { previewClassicImages } from './preview-images.ts';

const BUILT_IN_NETWORKS = ['bridge', 'host', 'none', 'podman', 'nat'];
const LABEL_FILTERS = ['label', 'label!'];

/**
 * Predicts what a prune would delete, because the engine has no dry run. Each kind is previewed in turn and takes the
 * earlier kinds into account. For example, pruning a stopped container frees its image and its volumes.
 */
export class PrunePreview {
  private usage: Promise<system.DiskUsage> | undefined;
  private readonly pruned = new Set<string>();

  /** `spared` holds the IDs of containers and the names of networks that must never be pruned. */
  constructor(
    private readonly engine: Engine,
    private readonly spared: ReadonlySet<string> = new Set(),
  ) {}

  async of({ resource, cache }: Prunable, given: Filters): Promise<system.PruneReport> {
    const filters = (...known: string[]): PruneFilters => new PruneFilters(given, [...LABEL_FILTERS, ...known]);
    switch (resource) {
      case 'containers':
        return this.containers(filters('until'));
      case 'networks':
        return this.networks(filters('until'));
      case 'volumes':
        return this.volumes(filters('all'));
      case 'images':
        return this.images(filters('until', 'dangling'));
      case 'build':
        return this.buildCache(given, cache);
    }
  }

  private diskUsage(): Promise<system.DiskUsage> {
    this.usage ??= system.diskUsage(this.engine);
    return this.usage;
  }

  private async remainingContainers(): Promise<ContainerSummary[]> {
    return (await containers.list(this.engine, { all: true })).filter(({ Id }) => !this.pruned.has(Id));
  }

  private async containers(filters: PruneFilters): Promise<system.PruneReport> {
    const stopped = (await containers.list(this.engine, { all: true, size: true })).filter(
      ({ Id, State, Labels }) => !this.spared.has(Id) && !LIVE_STATES.includes(State) && filters.admitsLabels(Labels),
    );
    const going = await filters.oldEnough(
      stopped,
      async ({ Id }) => (await unlessMissing(containers.inspect(this.engine, Id)))?.Created,
    );
    for (const { Id } of going) this.pruned.add(Id);
    return report(
      going,
      ({ Id }) => Id,
      ({ SizeRw }) => SizeRw,
    );
  }

  private async images(filters: PruneFilters): Promise<system.PruneReport> {
    const usesContainerd = system.usesContainerdStore(await system.info(this.engine));
    const preview = usesContainerd ? previewContainerdImages : previewClassicImages;
    return preview(this.engine, filters, await this.remainingContainers());
  }

  /** A stopped container does not protect its networks, but a service does. */
  private async networks(filters: PruneFilters): Promise<system.PruneReport> {
    const { engine } = this;
    const { ControlAvailable: isManager } = (await system.info(engine)).Swarm;
    const specs = isManager
      ? [
          ...(await swarm.list(engine, 'services')).map(({ Spec }) => Spec.TaskTemplate),
          ...(await swarm.list(engine, 'tasks')).map(({ Spec }) => Spec),
        ]
      : [];
    const ofServices = specs.flatMap(({ Networks }) => Networks ?? []).map(({ Target }) => Target);
    const going: networks.Network[] = [];
    for (const network of await networks.list(engine)) {
      const { Id, Name, Scope, Ingress, ConfigOnly, Created, Labels } = network;
      const isExempt =
        this.spared.has(Name) ||
        BUILT_IN_NETWORKS.includes(Name) ||
        Ingress ||
        ConfigOnly ||
        (Scope === 'swarm' && !isManager);
      if (isExempt || ofServices.includes(Id) || !filters.isOldEnough(Created) || !filters.admitsLabels(Labels))
        continue;
      const details = await unlessMissing(networks.inspect(engine, Id));
      if (details && Object.keys(details.Containers ?? {}).length === 0) going.push(network);
    }
    return report(
      going,
      ({ Name }) => Name,
      () => 0,
    );
  }

  /** The engine prunes only plain local volumes, because one with options may be a mount of someone else's data. */
  private async volumes(filters: PruneFilters): Promise<system.PruneReport> {
    const used = new Set(
      (await this.remainingContainers()).flatMap(({ Mounts }) => Mounts ?? []).map(({ Name }) => Name),
    );
    const takesNamed = filters.isTrue('all') || !(await this.engine.supports('1.42'));
    const going = ((await this.diskUsage()).Volumes ?? []).filter(
      ({ Name, Driver, Options, Labels }) =>
        Driver === 'local' &&
        Object.keys(Options ?? {}).length === 0 &&
        !used.has(Name) &&
        (takesNamed || Labels?.['com.docker.volume.anonymous'] !== undefined) &&
        filters.admitsLabels(Labels),
    );
    return report(
      going,
      ({ Name }) => Name,
      ({ UsageData }) => UsageData?.Size,
    );
  }

  /** A record is deleted only after all records that were built on it. The least recently used are deleted first. */
  private async buildCache(
    given: Filters,
    { all = false, keepBytes = 0 }: Partial<NonNullable<Prunable['cache']>> = {},
  ): Promise<system.PruneReport> {
    const unsupported = given.find(([name]) => ![...LABEL_FILTERS, 'until'].includes(name));
    if (unsupported)
      throw new BerthError(`--dry-run cannot tell what the build cache filter '${unsupported[0]}' selects`);
    const filters = new PruneFilters(given, [...LABEL_FILTERS, 'until']);
    const left = ((await this.diskUsage()).BuildCache ?? []).toSorted((a, b) =>
      compareText(a.LastUsedAt ?? '', b.LastUsedAt ?? ''),
    );
    const canGo = ({ ID, InUse, Shared, Type, LastUsedAt }: system.BuildCacheRecord): boolean =>
      !InUse &&
      (all || !(Shared || Type === 'internal' || Type === 'frontend')) &&
      filters.isOldEnough(LastUsedAt ?? 0) &&
      !left.some((other) => system.parentsOf(other).includes(ID));
    const isOverLimit = (): boolean =>
      !keepBytes || left.reduce((sum, { Size, Shared }) => sum + (Shared ? 0 : Size), 0) > keepBytes;
    const going: system.BuildCacheRecord[] = [];
    for (let at = left.findIndex(canGo); at >= 0 && isOverLimit(); at = left.findIndex(canGo))
      going.push(...left.splice(at, 1));
    return report(
      going,
      ({ ID }) => ID,
      ({ Size }) => Size,
    );
  }
}

/** The engine gives -1 for a size that it does not know. */
function report<T>(
  items: readonly T[],
  nameOf: (item: T) => string,
  sizeOf: (item: T) => number | undefined,
): system.PruneReport {
  return { deleted: items.map(nameOf), bytes: items.reduce((sum, item) => sum + Math.max(0, sizeOf(item) ?? 0), 0) };
}
