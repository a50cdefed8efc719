import { BerthError } from '../../base/errors.ts';
import * as images from '../../engine/images.ts';
import { isSamePlatform, type Platform } from '../../values/platform.ts';
import { asNewName, isImageId, parseReference } from '../../values/reference.ts';
import type { Peer } from './peer.ts';
import { choosePlatform } from './platforms.ts';

/** One platform of an image on the source. */
export interface SourceImage {
  /** Every later call uses this ID, so a tag that moves during the send does not mix two images. */
  id: string;
  /** The name to give it on the target. An image that was named by its ID gets none. */
  newName?: { repo: string; tag?: string };
  platform: Platform;
  /** Set if `save` must pick this platform's manifest out of an index. The manifest's digest is then the new ID. */
  manifestId?: string;
  /** The engine's record of this platform of the image. */
  record: images.Image;
}

export function layersOf(record: images.Image): string[] {
  return record.RootFS?.Layers ?? [];
}

/** Lists the platforms of which the containerd store has every blob, each with the digest of its manifest. */
export function completePlatforms({ Manifests }: images.Image): { id: string; platform: Platform }[] {
  return (Manifests ?? []).flatMap(({ ID, Available, ImageData }) =>
    Available && ImageData ? { id: ID, platform: ImageData.Platform } : [],
  );
}

export async function findSourceImage(
  source: Peer,
  name: string,
  targetPlatform: Platform,
  requested: Platform | undefined,
): Promise<SourceImage> {
  if (name.trim() === '') throw new BerthError('the name of the image is empty');
  if (name.includes('@')) throw new BerthError('an engine accepts a digest only from a registry; tag the image first');
  const record = await images.inspectWithManifests(source.engine, name);
  const found = { id: record.Id, newName: isIdOf(record, name) ? undefined : asNewName(parseReference(name)), record };
  if (!record.Manifests)
    return { ...found, platform: choosePlatform([images.platformOf(record)], targetPlatform, requested) };

  const complete = completePlatforms(record);
  if (complete.length === 0) throw new BerthError('the source lacks some of its layers; pull or build it again');
  const offered = complete.map(({ platform }) => platform);
  const platform = choosePlatform(offered, targetPlatform, requested);
  const manifestId = complete[offered.indexOf(platform)]?.id;
  // An index with only the source's own platform is saved whole, which keeps its ID and its attestations.
  const isOnlyPlatform = record.Manifests.filter(({ ImageData }) => ImageData).length === 1;
  if (isOnlyPlatform && isSamePlatform(platform, source.platform)) return { ...found, platform };
  const isDescribed = isSamePlatform(images.platformOf(record), platform) && layersOf(record).length > 0;
  if (isDescribed) return { ...found, platform, manifestId };
  await source.engine.require('1.49', 'sending another platform of an image');
  return { ...found, platform, manifestId, record: (await images.document(source.engine, record.Id, platform)).value };
}

/** A repository may have a name such as "cafe", with which the ID also happens to begin. */
function isIdOf({ Id, RepoTags }: images.Image, name: string): boolean {
  if (isImageId(name)) return true;
  const isTag = RepoTags?.some((tag) => `/${tag}`.endsWith(`/${name}:latest`));
  return !isTag && Id.startsWith(name.startsWith('sha256:') ? name : `sha256:${name}`);
}
