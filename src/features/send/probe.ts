import { randomBytes } from 'node:crypto';
import { gzipped } from '../../archive/gzip.ts';
import { memoryEntry, packEntries } from '../../archive/pack.ts';
import { onAbort, schedule } from '../../base/concurrency.ts';
import type { Engine } from '../../engine/engine.ts';
import { isNotFound, unlessRefused } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';
import { isRejection, loadArchive } from './load.ts';
import { type Descriptor, OciDocuments } from './oci.ts';

/**
 * No call lists the blobs of the containerd store. But the engine reports, for each manifest of an image, whether all
 * of its blobs are there. So berth loads a tiny image, the probe, that has one manifest for each blob in question.
 */

const REPOSITORY = 'berth-send-probe';
const OCI = 'application/vnd.oci.image';

/** No engine runs this architecture, so none tries to unpack the probe. */
const NO_PLATFORM = { os: 'linux', architecture: 'berth-probe' };

/** After Ctrl-C, the probe gets this long to finish and be removed. */
const GRACE_MS = 3000;

const ATTEMPTS = 3;

/** Returns those of the blobs that the engine has. If the engine cannot tell, the result is empty. */
export async function probeBlobs(engine: Engine, digests: readonly string[]): Promise<Set<string>> {
  if (digests.length === 0 || !(await engine.supports('1.48'))) return new Set();
  for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
    try {
      return await withGrace(engine, (patient) => probeOnce(patient, digests));
    } catch (error) {
      if (!isRejection(error)) throw error;
      // If the probe is missing, another send has just removed it as a leftover.
      if (!isNotFound(error)) break;
    }
  }
  return new Set();
}

/** Removes the probes of sends that were killed or cut off. They would keep the blobs that they name from being freed. */
export async function removeLeftoverProbes(engine: Engine): Promise<void> {
  const listed = await unlessRefused(images.list(engine, { filters: [['reference', REPOSITORY]] }));
  const names = (listed ?? []).flatMap(({ RepoTags }) => RepoTags ?? []);
  for (const name of names) if (name.startsWith(`${REPOSITORY}:`)) await removeProbe(engine, name);
}

async function probeOnce(engine: Engine, digests: readonly string[]): Promise<Set<string>> {
  const name = `${REPOSITORY}:${randomBytes(8).toString('hex')}`;
  const { archive, blobByManifest } = buildProbe(name, digests);
  try {
    await loadArchive(engine, gzipped(archive));
    const manifests = (await images.inspectWithManifests(engine, name)).Manifests ?? [];
    return new Set(manifests.flatMap(({ ID, Available }) => (Available && blobByManifest.get(ID)) || []));
  } finally {
    await removeProbe(engine, name);
  }
}

async function removeProbe(engine: Engine, name: string): Promise<void> {
  await unlessRefused(images.remove(engine, name, { force: false, noprune: true, platforms: [] }));
}

function buildProbe(
  name: string,
  digests: readonly string[],
): { archive: AsyncIterable<Buffer>; blobByManifest: Map<string, string> } {
  const documents = new OciDocuments();
  const blobByManifest = new Map<string, string>();
  // The name is part of the config, so that the probes of two sends never have the same ID.
  const settings = { ...NO_PLATFORM, comment: name, rootfs: { type: 'layers', diff_ids: [] } };
  const config = documents.addBlob(`${OCI}.config.v1+json`, settings);
  const manifests = [...new Set(digests)].map((digest): Descriptor => {
    const layers = [{ mediaType: `${OCI}.layer.v1.tar`, digest, size: 1 }];
    const manifest = documents.addManifest(`${OCI}.manifest.v1+json`, { config, layers });
    blobByManifest.set(manifest.digest, digest);
    return { ...manifest, platform: NO_PLATFORM };
  });
  const index = documents.addManifest(`${OCI}.index.v1+json`, { manifests });
  const files = documents.finish({
    ...index,
    annotations: { 'io.containerd.image.name': `docker.io/library/${name}` },
  });
  return { archive: packEntries([...files].map(([path, content]) => memoryEntry(path, content))), blobByManifest };
}

/** Runs a step whose calls outlast Ctrl-C for a moment. An aborted load could otherwise finish after its removal. */
async function withGrace<T>(engine: Engine, step: (patient: Engine) => Promise<T>): Promise<T> {
  engine.signal.throwIfAborted();
  const controller = new AbortController();
  let cancel = (): void => {};
  const stopListening = onAbort(engine.signal, (reason) => {
    cancel = schedule(GRACE_MS, () => controller.abort(reason));
  });
  try {
    return await step(engine.with({ signal: controller.signal }));
  } finally {
    stopListening();
    cancel();
  }
}
