import { BerthError } from '../../base/errors.ts';
import type { ArchiveContents } from './contents.ts';
import type { Inventory } from './inventory.ts';
import { blobPath, digestOfPath } from './oci.ts';
import type { Peer } from './peer.ts';
import { probeBlobs } from './probe.ts';
import type { SavedImage } from './saved-image.ts';
import { layersOf, type SourceImage } from './source-image.ts';

export interface PlannedLayer {
  /** Its name in the source's archive. Undefined if no layer is left out, and only a scan could have told. */
  file?: string;
  /** The digest of that file, or of the uncompressed layer if the file is not known. */
  digest: string;
  isSent: boolean;
}

export interface SendPlan {
  /** From the base upward. */
  layers: PlannedLayer[];
  /** Set if the archive was scanned. */
  contents?: ArchiveContents;
}

export interface PlanInputs {
  source: Peer;
  target: Peer;
  inventory: Inventory;
  image: SourceImage;
  saved: SavedImage;
}

/**
 * Decides which layers to send. The upload cannot begin during a scan, so the archive is scanned only if its names
 * matter and cannot be known otherwise, or if a dry run needs its sizes.
 */
export async function planSend(inputs: PlanInputs, isDryRun: boolean): Promise<SendPlan> {
  const { source, target, inventory, image, saved } = inputs;
  const diffIds = layersOf(image.record);
  // The containerd store names a layer after its compressed form, which only the archive reveals. Podman gets a new
  // manifest, which always needs those names.
  const hasHiddenNames = source.store === 'containerd';
  if (hasHiddenNames && !isDryRun && target.store !== 'podman' && !(await inventory.hasAnyLayer(diffIds)))
    return { layers: diffIds.map((digest) => ({ digest, isSent: true })) };
  let contents = isDryRun || hasHiddenNames ? await saved.scan({ keepsCopy: !isDryRun }) : undefined;
  const digests = contents && hasHiddenNames ? layerFiles(contents, diffIds).map(digestOfPath) : diffIds;
  const isHeld = await findHeldLayers(inputs, diffIds, digests);
  const predicted = predictFiles(source, diffIds);
  if (!predicted && isHeld.includes(true)) contents ??= await saved.scan({ keepsCopy: true });
  const files = contents ? layerFiles(contents, diffIds) : predicted;
  // A layer can occur twice in an image. Its file is sent if either place needs it.
  const needed = new Set(digests.filter((_, at) => !isHeld[at]));
  return { contents, layers: digests.map((digest, at) => ({ file: files?.[at], digest, isSent: needed.has(digest) })) };
}

export function withEveryLayer(plan: SendPlan): SendPlan {
  return { ...plan, layers: plan.layers.map((layer) => ({ ...layer, isSent: true })) };
}

export function isPartial({ layers }: SendPlan): boolean {
  return layers.some(({ isSent }) => !isSent);
}

/** The files of the layers that are sent, or of those that are not, without repeats. */
export function filesOf({ layers }: SendPlan, sent: boolean): string[] {
  return [...new Set(layers.flatMap(({ file, isSent }) => (file && isSent === sent ? file : [])))];
}

/**
 * The containerd store needs each blob in the very encoding that the manifest names. The other stores find a layer by
 * its content and by all the layers below it.
 */
async function findHeldLayers(
  { target, inventory }: PlanInputs,
  diffIds: readonly string[],
  digests: readonly string[],
): Promise<boolean[]> {
  if (target.store === 'containerd') {
    const held = await probeBlobs(target.engine, digests);
    return digests.map((digest) => held.has(digest));
  }
  const shared = await inventory.countSharedLayers(diffIds);
  return diffIds.map((_, at) => at < shared);
}

/** A wrong prediction is harmless, because a file that is not recognized is sent. */
function predictFiles({ store, savesOciLayout }: Peer, diffIds: readonly string[]): string[] | undefined {
  if (store === 'podman') return diffIds.map((digest) => `${digest.replace('sha256:', '')}.tar`);
  return savesOciLayout ? diffIds.map(blobPath) : undefined;
}

function layerFiles(contents: ArchiveContents, diffIds: readonly string[]): string[] {
  const { layers } = contents.imageFiles();
  if (layers.length === diffIds.length) return layers;
  throw new BerthError(`the image has ${diffIds.length} layers, but the source's archive lists ${layers.length}`);
}
