import { BerthError, prefixed } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { layOutJson } from '../../../format/json-text.ts';
import type { Reference } from '../../../values/reference.ts';
import { Registry } from '../client/registry.ts';
import { digestLike, type RawManifest, Repository } from '../client/repository.ts';
import { OCI_IMAGE, parseDocument } from './documents.ts';
import { assembleList, type ManifestEntry, nameOf } from './entry.ts';

/** Images from other repositories are first copied into the list's repository. The list's tag is updated last. */
export async function pushList(
  io: Io,
  list: Reference,
  entries: readonly ManifestEntry[],
  insecure: boolean,
): Promise<void> {
  if (entries.length === 0) throw new BerthError(`${nameOf(list)} not found`);
  const unplaced = entries.find(({ descriptor: { platform } }) => !platform?.os || !platform.architecture);
  if (unplaced) {
    throw new BerthError(
      `manifest ${nameOf(unplaced.reference)} must have an OS and Architecture to be pushed to a registry`,
    );
  }
  const assembled = assembleList(list, entries);
  const copies = entries
    .filter(({ reference }) => reference.path !== list.path)
    .map((entry) => ({ entry, manifest: originalManifest(entry) }));

  const registry = await Registry.open(io, list.domain, { insecure, plainOnLoopback: true });
  const repository = new Repository(registry, list.path);
  const put = (manifest: RawManifest, target: Reference): Promise<string> =>
    repository.putManifest(manifest, target.tag).catch((error: unknown) => {
      throw prefixed(`failed to put manifest ${nameOf(target)}`, error);
    });

  for (const { entry } of copies) await mountBlobs(repository, list, entry);
  for (const { entry, manifest } of copies) {
    const target = { ...list, tag: undefined, digest: entry.descriptor.digest };
    io.stdout.line(`Pushed ref ${nameOf(target)} with digest: ${await put(manifest, target)}`);
  }
  io.stdout.line(await put(assembled, list));
}

/** If the original bytes were not kept, they were most likely formatted as docker's engine formats them. */
function originalManifest({ reference, descriptor: { digest = '' }, manifest, raw }: ManifestEntry): RawManifest {
  const { mediaType } = manifest;
  const bytes = raw ?? Buffer.from(layOutJson(manifest.bytes.toString(), mediaType === OCI_IMAGE ? '  ' : '   '));
  const actual = digestLike(digest, bytes);
  if (actual === digest) return { mediaType, bytes };
  throw new BerthError(`internal digest mismatch for ${nameOf(reference)}: expected ${digest}, got ${actual}`);
}

async function mountBlobs(repository: Repository, list: Reference, entry: ManifestEntry): Promise<void> {
  const { config = {}, layers = [] } = parseDocument(entry.manifest);
  const from = entry.reference.path;
  for (const digest of new Set([config, ...layers].map(({ digest = '' }) => digest))) {
    const what = `${from}@${digest} to ${nameOf(list)}`;
    const isMounted = await repository.mount(digest, from).catch((error: unknown) => {
      throw prefixed(`failed to mount blob ${what}`, error);
    });
    // Windows base layers are often not stored in any registry.
    if (!isMounted && entry.descriptor.platform?.os !== 'windows') throw new BerthError(`error mounting ${what}`);
  }
}
