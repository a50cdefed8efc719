import { compareText } from '../../base/text.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import type * as system from '../../engine/system.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { formatReference, fullName, tryParseReference } from '../../values/reference.ts';
import type { PruneFilters } from './filters.ts';

/** The form in which the engine stores a name, and by which it orders an image's names. */
export function storedName(name: string): string {
  const reference = tryParseReference(name);
  return reference ? formatReference(reference, fullName) : name;
}

const isTag = (name: string): boolean => !name.includes('@');
const repositoryOf = (name: string): string => name.replace(/(:[^:/@]+)?(@.*)?$/, '');

/** The classic store removes an image's names in order, and stops before the last one if the image is in use. */
function removedNames(names: readonly string[], isUsed: boolean): string[] {
  let left = names.toSorted((a, b) => compareText(storedName(a), storedName(b)));
  const removed: string[] = [];
  for (let next = left[0]; next && !(isUsed && isLastName(left)); next = left[0]) {
    const repository = left.filter((other) => repositoryOf(other) === repositoryOf(next));
    // A repository's digests are removed together with its last tag.
    const going = isTag(next) && repository.filter(isTag).length === 1 ? repository : [next];
    removed.push(...going);
    left = left.filter((other) => !going.includes(other));
  }
  return removed;
}

/** One tag and the digests of its repository count as one name. */
function isLastName(names: readonly string[]): boolean {
  return names.filter(isTag).length <= 1 && new Set(names.map(repositoryOf)).size === 1;
}

/**
 * Predicts what an image prune would untag and delete. A real prune also lists each layer, which we cannot identify.
 */
export async function previewClassicImages(
  engine: Engine,
  filters: PruneFilters,
  containers: readonly ContainerSummary[],
): Promise<system.PruneReport> {
  const listed = await images.list(engine, { all: true, 'shared-size': true });
  const used = new Set(containers.map(({ ImageID }) => ImageID));
  const left = new Map(listed.map((image) => [image.Id, image]));
  const names = new Map(
    listed.map(({ Id, RepoTags, RepoDigests }) => [
      Id,
      [...images.realNames(RepoTags), ...images.realNames(RepoDigests)],
    ]),
  );
  const hasChildren = (id: string): boolean => [...left.values()].some(({ ParentId }) => ParentId === id);
  const report: system.PruneReport = { deleted: [], bytes: 0 };

  /** A parent that nothing else needs is deleted with its child. */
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
    images.realNames(RepoTags).length === 0 && !hasChildren(Id);
  const onlyDangling = filters.isTrue('dangling');
  const candidates = await filters.oldEnough(
    listed.filter(
      (image) =>
        (isDangling(image) || (!onlyDangling && names.get(image.Id)?.length)) && filters.admitsLabels(image.Labels),
    ),
    async ({ Id }) => (await unlessMissing(images.document(engine, Id)))?.value.Created,
  );
  for (const { Id } of candidates) {
    const going = removedNames(names.get(Id) ?? [], used.has(Id));
    report.deleted.push(...going.map((Untagged) => ({ Untagged })));
    if (!used.has(Id)) names.delete(Id);
    deleteIfFree(Id);
  }
  return report;
}
