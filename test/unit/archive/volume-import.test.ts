import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync, truncateSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { plainTar } from '../../../src/archive/decompress.ts';
import { memoryEntry, packEntries } from '../../../src/archive/pack.ts';
import { encodeHeaders } from '../../../src/archive/raw-entry.ts';
import { unpackEntries } from '../../../src/archive/unpack.ts';
import { ArchiveConverter } from '../../../src/features/volumes/convert.ts';
import { fakeEngine } from '../../support/fake-engine.ts';
import { temporaryFolder } from '../../support/shell.ts';

const file = (name, pax) => ({ header: { name, size: 1, pax }, content: [Buffer.from('x')] });
const tarOf = (...entries) => buffer(packEntries(entries));

async function convert(archive) {
  const converter = new ArchiveConverter('volume/');
  const pieces = Array.from({ length: Math.ceil(archive.length / 700) }, (_, n) =>
    archive.subarray(n * 700, (n + 1) * 700),
  );
  const entries = [];
  for await (const { header, content } of unpackEntries(converter.convert(await plainTar(Readable.from(pieces)))))
    entries.push({ ...header, content: await buffer(content) });
  return { entries, warnings: converter.notes.warnings };
}

/** An archive of one empty entry with the given type flag. */
async function entryOfType(type, name = 'odd') {
  const archive = await tarOf(memoryEntry(name, Buffer.alloc(0)));
  const block = archive.subarray(0, 512).fill(type, 156, 157);
  encodeHeaders({ block, records: [], size: 0, extents: [] });
  return archive;
}

test('names and hard links get the folder as a prefix, and symbolic links keep their targets', async () => {
  const [nearlyLong, split, long] = ['n'.repeat(97), `${'d'.repeat(90)}/${'f'.repeat(90)}`, 'l'.repeat(300)];
  const names = ['./a', nearlyLong, split, long, 'caf\udce9', '..b'];
  const { entries } = await convert(
    await tarOf(
      ...[...names, '/absolute'].map((name) => file(name)),
      { header: { name: 'hard', type: 'link', linkname: nearlyLong } },
      { header: { name: 'soft', type: 'symlink', linkname: '../up' } },
    ),
  );
  expect(entries.map(({ name }) => name)).toEqual([...names, 'absolute', 'hard', 'soft'].map((n) => `volume/${n}`));
  expect(entries.slice(-2).map(({ linkname }) => linkname)).toEqual([`volume/${nearlyLong}`, '../up']);
});

test.skipIf(process.platform !== 'linux')("a sparse file in GNU's format is expanded to its full content", async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'disk');
  const descriptor = openSync(path, 'w');
  // More than 25 extents need two blocks after the header.
  for (let n = 1; n <= 30; n++) writeSync(descriptor, `extent ${n}`, n * 16_384);
  closeSync(descriptor);
  truncateSync(path, 1_000_001);
  const archive = execFileSync('tar', ['-C', folder, '--format=gnu', '--sparse', '-c', 'disk']);
  expect(archive.toString('latin1', 156, 157)).toBe('S');
  const { entries } = await convert(archive);
  expect(entries.map(({ type, content }) => [type, content.equals(readFileSync(path))])).toEqual([['file', true]]);

  archive.write('00000000000', 386 + 24);
  encodeHeaders({ block: archive.subarray(0, 512), records: [], size: 30 * 4096, extents: [] });
  await expect(convert(archive)).rejects.toThrow('the map of the sparse file "disk" is not valid');
});

test('macOS attributes are dropped and macOS metadata files are kept, with one warning for each', async () => {
  const pax = { 'SCHILY.xattr.com.apple.provenance': '1', 'SCHILY.xattr.user.note': 'kept' };
  const { entries, warnings } = await convert(await tarOf(file('./._a'), file('./a', pax), file('./b', pax)));
  expect(entries.map((entry) => Object.keys(entry.pax).join())).toEqual([
    '',
    'SCHILY.xattr.user.note',
    'SCHILY.xattr.user.note',
  ]);
  expect(warnings).toEqual([
    expect.stringContaining('unpacked as ordinary files: "./._a"'),
    expect.stringContaining('were left out of "./a" and 1 more'),
  ]);
});

test.for([
  [{ 'SCHILY.acl.access': 'user::rw-,user:1234:rw-,group::---,mask::rw-,other::---' }, 1],
  [{ 'SCHILY.acl.default': 'user::rwx,group::---,other::---' }, 1],
  [{ 'SCHILY.acl.access': 'user::rw-,group::---,other::---' }, 0],
  [{ 'SCHILY.acl.access': 'mask::rw-', 'SCHILY.xattr.system.posix_acl_access': 'binary' }, 0],
])('the access control list %j causes %i warnings', async ([pax, count]) => {
  expect((await convert(await tarOf(file('a', pax)))).warnings).toHaveLength(count);
});

test.for([
  ['7', 'odd', ['file']],
  ['D', 'odd/', ['directory']],
  ['\0', 'odd/', ['directory']],
  ['V', 'label', []],
  ['g', 'pax_global_header', []],
])('an entry of type %j named %s becomes %j', async ([type, name, expected]) => {
  expect((await convert(await entryOfType(type, name))).entries.map((entry) => entry.type)).toEqual(expected);
});

test.for([
  ['"odd" continues a file from another part', () => entryOfType('M')],
  ['"odd" has an unknown type', () => entryOfType('Q')],
  ['"a/../../b" leads outside the volume', () => tarOf(file('a/../../b'))],
  ['"hard" leads outside the volume', () => tarOf({ header: { name: 'hard', type: 'link', linkname: '../x' } })],
  ['the gzipped archive is damaged or cut short', async () => gzipSync(await tarOf(file('a'))).subarray(0, -4)],
  ['the input is not a tar archive', async () => gzipSync('text')],
])('an archive is refused: %s', async ([message, make]) => {
  await expect(convert(await make())).rejects.toThrow(message);
});

test('an xz archive is decompressed by the xz program, and a failure of that program is reported', async () => {
  const { sh, calls } = await fakeEngine({});
  const output = await sh(String.raw`
    printf '\3757zXZ\0' >v.txz; mkdir tools; PATH=$PWD/tools:$PATH
    fake() { printf '#!/bin/sh\n%s\n' "$1" >tools/xz; chmod +x tools/xz; docker volume import data v.txz; }
    fake 'exit 1'; fake 'echo text'`);
  expect(output).toBe(
    'the archive is damaged or cut short: xz could not decompress it\nthe input is not a tar archive\n',
  );
  expect(calls.filter(({ route }) => route.startsWith('POST'))).toEqual([]);
});
