import { BLOCK_BYTES } from '../../archive/entry.ts';
import { memoryEntry, packEntries } from '../../archive/pack.ts';
import { encodeHeaders, nameOf, paddingAfter, type RawEntry } from '../../archive/raw-entry.ts';
import { TarWalker } from '../../archive/walker.ts';
import { ArchiveContents } from './contents.ts';
import { blobPath, OciDocuments } from './oci.ts';
import { filesOf, type SendPlan } from './plan.ts';

const DOCKER = 'application/vnd.docker';

/** An older archive names the config after its digest. */
const CONFIG_FILE = /^([\da-f]{64})\.json$/;

/** Copies an archive without the layers that the target has. */
export async function* withoutHeldLayers(archive: AsyncIterable<Buffer>, plan: SendPlan): AsyncGenerator<Buffer> {
  const omitted = new Set(filesOf(plan, false));
  yield* copyEntries(archive, (name) => (omitted.has(name) ? undefined : name));
  yield Buffer.alloc(2 * BLOCK_BYTES);
}

/**
 * Does the same, and also turns an archive of Podman or of an engine before 25 into an OCI layout. The containerd store
 * and Podman accept missing layers only in that format.
 */
export async function* asPartialOciLayout(archive: AsyncIterable<Buffer>, plan: SendPlan): AsyncGenerator<Buffer> {
  const sent = new Map(plan.layers.filter(({ isSent }) => isSent).map(({ file, digest }) => [file, digest]));
  const contents = new ArchiveContents();
  const rename = (name: string): string | undefined => {
    const digest = CONFIG_FILE.test(name) ? configDigest(name) : sent.get(name);
    return digest && blobPath(digest);
  };
  yield* copyEntries(archive, rename, contents);

  const files = contents.imageFiles();
  const describe = (type: string, digest: string, file = ''): object => ({
    mediaType: `${DOCKER}.${type}`,
    digest,
    size: contents.sizeOf(file),
  });
  // These are Docker's media types, because Podman ignores the health check of an image that has the OCI types.
  const documents = new OciDocuments();
  const manifest = documents.addManifest(`${DOCKER}.distribution.manifest.v2+json`, {
    config: describe('container.image.v1+json', configDigest(files.config), files.config),
    layers: plan.layers.map(({ digest }, at) => describe('image.rootfs.diff.tar', digest, files.layers[at])),
  });
  yield* packEntries([...documents.finish(manifest)].map(([name, content]) => memoryEntry(name, content)));
}

function configDigest(name: string): string {
  return name.replace(CONFIG_FILE, 'sha256:$1');
}

/**
 * Copies the entries to which `rename` gives a name, without the mark that ends an archive. It throws if the archive is
 * cut short, which aborts the upload before the target sees an end.
 */
async function* copyEntries(
  archive: AsyncIterable<Buffer>,
  rename: (name: string) => string | undefined,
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
