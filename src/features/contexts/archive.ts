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

/** Reads such an archive, as tar or zip. It is untrusted: no other names are accepted. */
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

async function readTar(archive: Buffer): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for await (const { header, content } of unpackEntries([archive], { needsEndMark: false }))
    if (header.type === 'file') files.set(header.name, await readWhole(content, header.name));
  return files;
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
