import { compareText } from '../../base/text.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import type { PruneReport } from '../../engine/system.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { formatReference, tryParseReference, withDefaultTag } from '../../values/reference.ts';
import type { PruneFilters } from './filters.ts';
import { storedName } from './preview-images.ts';

/**
 * The containerd store prunes names, not images. Each name has its own age, and a container protects only the name that
 * it was created with. An image is deleted with its last name. An unnamed image uses its ID as its name.
 */
export async function previewContainerdImages(
  engine: Engine,
  filters: PruneFilters,
  remaining: readonly ContainerSummary[],
): Promise<PruneReport> {
  const all = await images.list(engine, { all: true, 'shared-size': true, manifests: await engine.supports('1.47') });
  const dangling = await images.list(engine, { all: true, filters: [['dangling', 'true']] });
  const danglingIds = new Set(dangling.map(({ Id }) => Id));
  // Only the engine knows the age of a name. Its list applies the same filters to names as its prune does.
  const matching = await images.list(engine, { all: true, filters: filters.without('dangling') });
  const matchingNames = new Map(matching.map(({ Id, RepoTags }) => [Id, images.realNames(RepoTags)]));
  const onlyDangling = filters.isTrue('dangling');
  const { protectedNames, pinnedIds } = await findUses(engine, remaining);

  const untagged = new Map<images.ImageSummary, string[]>();
  const gone = new Set<images.ImageSummary>();
  for (const image of all) {
    const { Id, RepoTags } = image;
    const asDangling = danglingIds.has(Id) ? [Id] : [];
    const matches = matchingNames.get(Id);
    const going = (matches ? [...(onlyDangling ? [] : matches), ...asDangling] : [])
      .filter((name) => !protectedNames.has(name))
      .sort((a, b) => compareText(storedName(a), storedName(b)));
    const losesAllNames = going.length > 0 && going.length === images.realNames(RepoTags).length + asDangling.length;
    if (losesAllNames && pinnedIds.has(Id)) going.pop();
    else if (losesAllNames) gone.add(image);
    untagged.set(image, going);
  }

  // An image that remains may share a platform's manifest with one that is deleted.
  const accounted = new Set(all.filter((image) => !gone.has(image)).flatMap(manifestsOf));
  // An image can be deleted while an image built on it remains. The remaining image keeps the layers.
  const hasRemainingDescendant = ({ Id }: images.ImageSummary): boolean =>
    all.some((child) => child.ParentId === Id && (!gone.has(child) || hasRemainingDescendant(child)));
  const report: PruneReport = { deleted: [], bytes: 0 };
  for (const [image, names] of untagged) {
    const deleted = gone.has(image) ? manifestsOf(image).filter((id) => !accounted.has(id)) : [];
    for (const id of deleted) accounted.add(id);
    report.deleted.push(...names.map((Untagged) => ({ Untagged })), ...deleted.map((Deleted) => ({ Deleted })));
    if (deleted.length > 0 && !hasRemainingDescendant(image)) report.bytes += ownBytes(image, all);
  }
  return report;
}

/**
 * Finds the names that containers protect, and the images that keep their last name because a container uses their ID.
 */
async function findUses(
  engine: Engine,
  remaining: readonly ContainerSummary[],
): Promise<{ protectedNames: Set<string>; pinnedIds: Set<string> }> {
  const [protectedNames, pinnedIds] = [new Set<string>(), new Set<string>()];
  for (const { Id, Image, ImageID } of remaining) {
    // The list shows the ID in place of a name that has since been removed or moved to another image.
    const given = Image === ImageID ? (await unlessMissing(containers.inspect(engine, Id)))?.Config.Image : Image;
    if (!given) continue;
    protectedNames.add(ImageID);
    if (ImageID.startsWith(`sha256:${given.replace(/^sha256:/, '')}`) || given.endsWith(`@${ImageID}`))
      pinnedIds.add(ImageID);
    const reference = tryParseReference(given);
    if (!reference) continue;
    protectedNames.add(formatReference(withDefaultTag(reference)));
    if (reference.tag) protectedNames.add(formatReference({ ...reference, digest: undefined }));
  }
  return { protectedNames, pinnedIds };
}

/** The image's own ID, and those of its platforms and attestations that are on this engine. */
function manifestsOf({ Id, Manifests }: images.ImageSummary): string[] {
  return [...new Set([Id, ...(Manifests ?? []).filter(({ Size }) => Size.Content > 0).map(({ ID }) => ID)])];
}

/** Estimates the size that an image does not share, because the engine does not say which layers are shared. */
function ownBytes(image: images.ImageSummary, all: readonly images.ImageSummary[]): number {
  // A prune reports the size of the packed layers. An image's size also includes the unpacked ones.
  const packed = ({ Manifests, Size }: images.ImageSummary): number =>
    Manifests?.reduce((sum, manifest) => sum + manifest.Size.Content, 0) ?? Size;
  const parent = all.find(({ Id }) => Id === image.ParentId);
  if (parent) return Math.max(0, packed(image) - packed(parent));
  const isParent = all.some(({ ParentId }) => ParentId === image.Id);
  const shared = isParent ? 0 : Math.max(0, image.SharedSize) / (image.Size - packed(image) || image.Size || 1);
  return Math.round(packed(image) * Math.max(0, 1 - shared));
}
