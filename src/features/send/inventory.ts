import { isDeepStrictEqual } from 'node:util';
import { limitConcurrency, PromiseCache } from '../../base/concurrency.ts';
import { unlessRefused } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import { isSamePlatform, type Platform } from '../../values/platform.ts';
import type { Peer } from './peer.ts';
import { completePlatforms, layersOf, type SourceImage } from './source-image.ts';

/** Over ssh, each connection starts a process on the server. This many fit in one login. */
const PARALLEL_CALLS = 6;

/** Older engines report these fields of a container in an image's config too. They have no effect there. */
const CONTAINER_FIELDS = /^(Hostname|Domainname|Image|Attach.*|Tty|OpenStdin|StdinOnce)$/;

/** Finds out what the target has. Images are inspected by ID, so a record can be reused for the next image. */
export class Inventory {
  private readonly records = new PromiseCache<images.Image | undefined>();
  private readonly gate = limitConcurrency(PARALLEL_CALLS);

  constructor(
    private readonly source: Peer,
    private readonly target: Peer,
  ) {}

  /** Returns the image's ID on the target, if the target has all of it. This avoids `save`, which takes seconds. */
  async findCopy(image: SourceImage): Promise<string | undefined> {
    const { source, target } = this;
    const hasSameIds = (source.store === 'containerd') === (target.store === 'containerd');
    const candidates = hasSameIds ? [image.id, image.manifestId] : await this.lookalikesOf(image.record);
    for (const id of candidates) {
      const record = id && (await unlessRefused(images.inspectWithManifests(target.engine, id)));
      if (record && isComplete(record, image.platform)) return record.Id;
    }
    return undefined;
  }

  /** Counts the layers at the bottom of this stack that are also at the bottom of one of the target's images. */
  async countSharedLayers(layers: readonly string[]): Promise<number> {
    const records = await this.inspectAll(await images.list(this.target.engine));
    return records.reduce((longest, record) => Math.max(longest, commonPrefixLength(layers, layersOf(record))), 0);
  }

  async hasAnyLayer(layers: readonly string[]): Promise<boolean> {
    const records = await this.inspectAll(await images.list(this.target.engine));
    return records.flatMap(layersOf).some((layer) => layers.includes(layer));
  }

  /** The two kinds of store give one image different IDs, so the images are compared by what they consist of. */
  private async lookalikesOf(record: images.Image): Promise<string[]> {
    // Podman does not report every setting, so two different images could look alike.
    if (this.source.store === 'podman' || this.target.store === 'podman') return [];
    const created = Math.floor(Date.parse(record.Created ?? '') / 1000);
    const sameAge = (await images.list(this.target.engine)).filter(({ Created }) => Created === created);
    const wanted = contentOf(record);
    return (await this.inspectAll(sameAge))
      .filter((other) => isSamePlatform(images.platformOf(other), images.platformOf(record)))
      .filter((other) => isDeepStrictEqual(contentOf(other), wanted))
      .map(({ Id }) => Id);
  }

  /** Skips an image that is damaged, or that has been removed since it was listed. */
  private async inspectAll(listed: readonly images.ImageSummary[]): Promise<images.Image[]> {
    const inspect = (id: string): Promise<images.Image | undefined> =>
      this.gate(async () => (await unlessRefused(images.document(this.target.engine, id)))?.value);
    const records = await Promise.all(listed.map(({ Id }) => this.records.get(Id, () => inspect(Id))));
    return records.filter((record) => record !== undefined);
  }
}

/** Only the containerd store can have an image without its layers, and it says so in the list of manifests. */
export function isComplete(record: images.Image, wanted: Platform): boolean {
  if (!record.Manifests) return true;
  // A lone manifest takes its platform from the config, which may omit a variant that the source's index stated.
  const isLone = record.Manifests.length === 1;
  return completePlatforms(record).some(({ platform }) => isLone || isSamePlatform(platform, wanted));
}

function commonPrefixLength(a: readonly string[], b: readonly string[]): number {
  const firstDifference = a.findIndex((layer, at) => layer !== b[at]);
  return firstDifference < 0 ? a.length : firstDifference;
}

/** Engines differ in whether they report a field that is not set, so those are left out. */
function contentOf(record: images.Image): unknown {
  const isSet = (value: unknown): boolean =>
    Boolean(value) && (typeof value !== 'object' || Object.keys(value as object).length > 0);
  const settings = Object.entries(record.Config ?? {}).filter(
    ([key, value]) => isSet(value) && !CONTAINER_FIELDS.test(key),
  );
  return { created: Date.parse(record.Created ?? ''), layers: layersOf(record), config: Object.fromEntries(settings) };
}
