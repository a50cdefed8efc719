import { inflateRawSync } from 'node:zlib';
import { type Entry, memoryEntry, packEntries } from '../../archive/pack.ts';
import { unpackEntries } from '../../archive/unpack.ts';
import { BerthError } from '../../base/errors.ts';
import { stringifyJson } from '../../base/json.ts';
import { describeLimit, limits } from '../../base/limits.ts';
import { readWhole } from '../../base/small-file.ts';
import { cut, quote } from '../../base/text.ts';
import { decodeText } from '../../base/text-file.ts';
import { type ContextMeta, parseContextMeta, type TlsFiles } from '../../config/context-store.ts';

const META = 'meta.json';

/** A context as `context export` writes it: meta.json, and tls/<endpoint>/<file>. */
export function packContext(meta: ContextMeta, tls: TlsFiles): AsyncIterable<Buffer> {
  const folders = ['tls', ...new Set([...tls.keys()].map((file) => `tls/${cut(file, '/')[0]}`))];
  return packEntries([
    memoryEntry(META, Buffer.from(stringifyJson(meta)), 0o644),
    ...folders.map((name): Entry => ({ header: { name, type: 'directory', mode: 0o700 } })),
    ...[...tls].map(([file, bytes]) => memoryEntry(`tls/${file}`, bytes)),
  ]);
}

/** Reads such an archive, as tar or zip. It is untrusted: no other names are accepted. */
export async function unpackContext(archive: Buffer): Promise<{ meta: ContextMeta; tls: TlsFiles }> {
  const files = archive.toString('latin1', 0, 2) === 'PK' ? readZip(archive) : await readTar(archive);
  const meta = files.get(META);
  if (!meta) throw new BerthError('invalid context: no metadata found');
  files.delete(META);
  const stray = [...files.keys()].find((name) => !/^tls(\/\w[\w.-]*){2}$/.test(name));
  if (stray !== undefined) throw new BerthError(`invalid context: unexpected file ${quote(stray)}`);
  return {
    meta: parseContextMeta(decodeText(meta, META), META),
    tls: new Map([...files].map(([name, bytes]) => [name.slice('tls/'.length), bytes])),
  };
}

async function readTar(archive: Buffer): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for await (const { header, content } of unpackEntries([archive]))
    if (header.type === 'file') files.set(header.name, await readWhole(content, header.name));
  return files;
}

/** Walks the zip's central directory. Offsets are those of the format's fixed headers. */
function readZip(zip: Buffer): Map<string, Buffer> {
  const files = new Map<string, Buffer>();
  let room: number = limits.textFileBytes;
  try {
    const end = zip.lastIndexOf('PK\x05\x06');
    for (let at = zip.readUInt32LE(end + 16), left = zip.readUInt16LE(end + 10); left > 0; left--) {
      const name = zip.toString('utf8', at + 46, at + 46 + zip.readUInt16LE(at + 28));
      const local = zip.readUInt32LE(at + 42);
      const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
      const stored = zip.subarray(start, start + zip.readUInt32LE(at + 20));
      const bytes = zip.readUInt16LE(at + 10) === 0 ? stored : inflateRawSync(stored, { maxOutputLength: room });
      room -= bytes.length;
      if (!name.endsWith('/')) files.set(name, bytes);
      at += 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    }
  } catch {
    throw new BerthError(
      `invalid context: the zip file is damaged, or holds more than ${describeLimit(limits.textFileBytes)}`,
    );
  }
  return files;
}
