import { BLOCK_BYTES } from '../../archive/entry.ts';
import { type Entry, memoryEntry, packEntries } from '../../archive/pack.ts';
import { unpackEntries } from '../../archive/unpack.ts';
import { BerthError } from '../../base/errors.ts';
import { stringifyJson } from '../../base/json.ts';
import { readWhole } from '../../base/small-file.ts';
import { cut } from '../../base/text.ts';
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

/** Reads an exported context, as tar or zip. The archive is untrusted, so any other file name is rejected. */
export async function unpackContext(archive: Buffer): Promise<{ meta: ContextMeta; tls: TlsFiles }> {
  const isZip = archive.toString('latin1', 0, 2) === 'PK';
  const files = isZip ? await (await import('./zip.ts')).readZip(archive) : await readTar(archive);
  const meta = files.get(META);
  if (!meta) throw new BerthError('invalid context: no metadata found');
  files.delete(META);
  for (const name of files.keys()) checkTlsName(name);
  return {
    meta: parseContextMeta(decodeText(meta, META), META),
    tls: new Map([...files].map(([name, bytes]) => [name.slice('tls/'.length), bytes])),
  };
}

/** docker's archive ends right after its last file, without the padding that completes the last block. */
async function readTar(archive: Buffer): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  const padding = paddingAfter(archive.length);
  let lastSize = 0;
  const padded = Buffer.concat([archive, Buffer.alloc(padding)]);
  for await (const { header, content } of unpackEntries([padded], { needsEndMark: false })) {
    if (header.type === 'file') files.set(header.name, await readWhole(content, header.name));
    lastSize = header.size ?? 0;
  }
  // The zeros that we added must be padding only, and must not fill in a truncated file.
  if (padding > paddingAfter(lastSize)) throw new BerthError('the archive is damaged or cut short: unexpected EOF');
  return files;
}

function paddingAfter(bytes: number): number {
  return (BLOCK_BYTES - (bytes % BLOCK_BYTES)) % BLOCK_BYTES;
}

function checkTlsName(name: string): void {
  const [top, ...below] = name.split('/');
  const refuse = (fault: string): never => {
    throw new BerthError(`${name.replace(/\p{Cc}/gu, '?')}: ${fault}`);
  };
  if (top !== 'tls') refuse('unexpected context file');
  if (name.includes('\\')) refuse("unexpected '\\' in path");
  // On Windows a colon names a drive or a stream.
  if (below.some((part) => /^\.{0,2}$|[:\p{Cc}]/u.test(part))) refuse('unexpected path format');
  if (below.length !== 2) refuse('archive format is invalid');
}
