import { BLOCK_BYTES } from '../../archive/entry.ts';
import { memoryEntry, packEntries } from '../../archive/pack.ts';
import { encodeHeaders, nameOf, paddingAfter, type RawEntry } from '../../archive/raw-entry.ts';
import { TarWalker } from '../../archive/walker.ts';
import { ArchiveContents } from './contents.ts';
import { blobPath, type Descriptor, digestOfPath, OciDocuments } from './oci.ts';
import type { Peer } from './peer.ts';
import { filesOf, isPartial, type SendPlan } from './plan.ts';

/** Gives an entry's name in the new archive, or undefined to leave the entry out. */
type Rename = (name: string) => string | undefined;

const DOCKER = 'application/vnd.docker';

/** An older archive names the config after its digest. */
const CONFIG_FILE = /^([\da-f]{64})\.json$/;

/** The files that say which image an OCI layout holds. */
const LAYOUT_FILES = ['index.json', 'oci-layout'];

/** Turns the source's archive into the one for the target, without the layers that the target has. */
export function repack(
  archive: AsyncIterable<Buffer>,
  plan: SendPlan,
  source: Peer,
  target: Peer,
): AsyncIterable<Buffer> {
  const omitted = new Set(filesOf(plan, false));
  // The containerd store and Podman accept missing layers only in an OCI layout.
  if (!source.savesOciLayout && target.store !== 'classic' && isPartial(plan))
    return withNewManifest(archive, plan, toLayoutNames(plan));
  // Podman ignores the health check under an OCI manifest, and cannot save or push an image that mixes both kinds of
  // media type. It identifies an image by its config, so another manifest does not change the ID.
  if (source.savesOciLayout && target.store === 'podman' && hasDockerMediaTypes(plan))
    return withNewManifest(archive, plan, without(new Set([...omitted, ...LAYOUT_FILES])));
  return withEndMark(copyEntries(archive, without(omitted)));
}

function without(names: ReadonlySet<string>): Rename {
  return (name) => (names.has(name) ? undefined : name);
}

/** Moves the config and the layers to send from an archive of Podman, or of an engine before 25, into a layout. */
function toLayoutNames({ layers }: SendPlan): Rename {
  const sent = new Map(layers.filter(({ isSent }) => isSent).map(({ file, digest }) => [file, digest]));
  return (name) => {
    const digest = CONFIG_FILE.test(name) ? configDigest(name) : sent.get(name);
    return digest && blobPath(digest);
  };
}

/** Docker has media types for plain and gzipped layers only. */
function hasDockerMediaTypes({ layers, contents }: SendPlan): boolean {
  return layers.every(({ file = '' }) => contents?.compressionOf(file) !== 'other compression');
}

async function* withEndMark(entries: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  yield* entries;
  yield Buffer.alloc(2 * BLOCK_BYTES);
}

/** Copies the entries, and ends the archive with a manifest of Docker's kind and an index that points to it. */
async function* withNewManifest(
  archive: AsyncIterable<Buffer>,
  plan: SendPlan,
  rename: Rename,
): AsyncGenerator<Buffer> {
  const contents = new ArchiveContents();
  yield* copyEntries(archive, rename, contents);
  const files = contents.imageFiles();
  const describe = (type: string, digest: string, file = ''): Descriptor => ({
    mediaType: `${DOCKER}.${type}${contents.compressionOf(file) === 'gzip' ? '.gzip' : ''}`,
    digest,
    size: contents.sizeOf(file),
  });
  const documents = new OciDocuments();
  const manifest = documents.addManifest(`${DOCKER}.distribution.manifest.v2+json`, {
    config: describe('container.image.v1+json', configDigest(files.config), files.config),
    layers: plan.layers.map(({ digest }, at) => describe('image.rootfs.diff.tar', digest, files.layers[at])),
  });
  yield* packEntries([...documents.finish(manifest)].map(([name, content]) => memoryEntry(name, content)));
}

function configDigest(name: string): string {
  return CONFIG_FILE.test(name) ? name.replace(CONFIG_FILE, 'sha256:$1') : digestOfPath(name);
}

/**
 * Copies the entries to which `rename` gives a name, without the mark that ends an archive. It throws if the archive is
 * cut short, which aborts the upload before the target sees an end.
 */
async function* copyEntries(
  archive: AsyncIterable<Buffer>,
  rename: Rename,
  contents?: ArchiveContents,
): AsyncGenerator<Buffer> {
  const output: Buffer[] = [];
  let copied: RawEntry | undefined;
  const walker = new TarWalker({
    beginEntry(entry) {
      contents?.beginEntry(entry);
      const name = rename(nameOf(entry));
      copied = name === undefined ? undefined : entry;
      if (name === undefined) return;
      if (name !== nameOf(entry)) entry.records = [...entry.records, ['path', name]];
      output.push(...encodeHeaders(entry));
    },
    content(bytes) {
      contents?.content(bytes);
      if (copied) output.push(bytes);
    },
    endEntry() {
      if (copied) output.push(Buffer.alloc(paddingAfter(copied.size)));
    },
  });
  for await (const chunk of archive) {
    walker.push(chunk);
    yield* output.splice(0).filter(({ length }) => length > 0);
  }
  walker.end();
}
