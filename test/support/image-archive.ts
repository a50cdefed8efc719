import { createHash } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { memoryEntry, packEntries } from '../../src/archive/pack.ts';
import { unpackEntries } from '../../src/archive/unpack.ts';

export const digestOf = (content) => `sha256:${createHash('sha256').update(content).digest('hex')}`;
export const blobName = (content) => `blobs/${digestOf(content).replace(':', '/')}`;

async function collect(chunks) {
  const all = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

/** Packs files by name. A value is text, bytes, or `{ linkTo }` for a symlink. */
export function tarOf(files) {
  const entryOf = ([name, value]) =>
    value.linkTo
      ? { header: { name, type: 'symlink', linkname: value.linkTo } }
      : memoryEntry(name, Buffer.from(value));
  return collect(packEntries(Object.entries(files).map(entryOf)));
}

/** Unpacks a plain or gzipped archive into its files by name. */
export async function filesIn(archive) {
  const files = {};
  for await (const { header, content } of unpackEntries([archive[0] === 0x1f ? gunzipSync(archive) : archive]))
    files[header.name] = await collect(content);
  return files;
}

/** An OCI archive of one image, with a tiny layer for each of the architectures. */
export async function multiPlatformArchive(name, architectures) {
  const files = { 'oci-layout': '{"imageLayoutVersion":"1.0.0"}' };
  const add = (type, content) => {
    files[blobName(content)] = content;
    return { mediaType: `application/vnd.oci.image.${type}`, digest: digestOf(content), size: content.length };
  };
  const addManifest = (type, fields) =>
    add(type, JSON.stringify({ schemaVersion: 2, mediaType: `application/vnd.oci.image.${type}`, ...fields }));
  const manifests = [];
  for (const architecture of architectures) {
    const platform = { os: 'linux', architecture };
    const layer = add('layer.v1.tar', await tarOf({ architecture }));
    const rootfs = { type: 'layers', diff_ids: [layer.digest] };
    const config = add('config.v1+json', JSON.stringify({ ...platform, config: {}, rootfs }));
    manifests.push({ ...addManifest('manifest.v1+json', { config, layers: [layer] }), platform });
  }
  const annotations = { 'io.containerd.image.name': `docker.io/library/${name}` };
  const index = { ...addManifest('index.v1+json', { manifests }), annotations };
  return tarOf({ ...files, 'index.json': JSON.stringify({ schemaVersion: 2, manifests: [index] }) });
}
