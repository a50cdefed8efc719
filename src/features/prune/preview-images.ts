import type { Engine } from '../../engine/engine.ts';
import * as images from '../../engine/images.ts';
import * as system from '../../engine/system.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import type { PruneFilters } from './filters.ts';

function realNames(names: readonly string[] | null): string[] {
  return (names ?? []).filter((name) => !name.startsWith('<none>'));
}

/** What an image prune would untag and delete. The engine also reports each layer, which we cannot name. */
export async function previewImages(
  engine: Engine,
  filters: PruneFilters,
  containers: readonly ContainerSummary[],
): Promise<system.PruneReport> {
  const listed = await images.list(engine, { all: true, 'shared-size': true });
  const usesContainerd = (await system.info(engine)).DriverStatus?.some(([key]) => key === 'driver-type');
  const used = new Set(containers.map(({ ImageID }) => ImageID));
  const left = new Map(listed.map((image) => [image.Id, image]));
  // In the containerd store, a digest is not a name of its own.
  const names = new Map(
    listed.map(({ Id, RepoTags, RepoDigests }) => [
      Id,
      [...realNames(RepoTags), ...(usesContainerd ? [] : realNames(RepoDigests))],
    ]),
  );
  const hasChildren = (id: string): boolean => [...left.values()].some(({ ParentId }) => ParentId === id);
  const report: system.PruneReport = { deleted: [], bytes: 0 };

  /** A parent that nothing else needs goes with its child. */
  const deleteIfFree = (id: string | undefined): void => {
    const image = left.get(id ?? '');
    if (!image || used.has(image.Id) || names.get(image.Id)?.length || hasChildren(image.Id)) return;
    left.delete(image.Id);
    report.deleted.push({ Deleted: image.Id });
    const parent = left.get(image.ParentId ?? '');
    const isParent = listed.some(({ ParentId }) => ParentId === image.Id);
    report.bytes += Math.max(0, image.Size - (parent?.Size ?? (isParent ? 0 : Math.max(0, image.SharedSize))));
    deleteIfFree(image.ParentId);
  };

  const isDangling = ({ Id, RepoTags }: images.ImageSummary): boolean =>
    realNames(RepoTags).length === 0 && !hasChildren(Id);
  const candidates = listed.filter(
    (image) =>
      (isDangling(image) || (!filters.isTrue('dangling') && names.get(image.Id)?.length)) &&
      filters.isOldEnough(image.Created) &&
      filters.admitsLabels(image.Labels),
  );
  for (const { Id, RepoTags } of candidates) {
    // The classic store takes all names but the last from an image that is in use.
    const going = used.has(Id)
      ? usesContainerd
        ? []
        : realNames(RepoTags).sort().slice(0, -1)
      : (names.get(Id) ?? []);
    report.deleted.push(...going.map((Untagged) => ({ Untagged })));
    if (!used.has(Id)) names.delete(Id);
    deleteIfFree(Id);
  }
  return report;
}
