import fc from 'fast-check';
import { expect, test } from 'vitest';
import { memoryEntry, packEntries } from '../../../src/archive/pack.ts';
import { unpackEntries } from '../../../src/archive/unpack.ts';
import { bytesOfName, nameFromBytes } from '../../../src/base/raw-names.ts';
import { holds } from '../../support/properties.ts';

async function joined(chunks) {
  const parts = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}

async function unpacked(chunks, options) {
  const entries = [];
  for await (const { header, content } of unpackEntries(chunks, options))
    entries.push({ header, content: await joined(content) });
  return entries;
}

const bytes = fc.array(fc.constantFrom(...Buffer.from('a?= \né😀'), 0xe9, 0xff, 0xed), {
  minLength: 1,
  maxLength: 300,
  size: 'max',
});
const name = bytes.map((values) => nameFromBytes(Buffer.from(values)));

test('any bytes can be converted to a name and back', () => {
  holds(
    fc.property(bytes, (values) => void expect([...bytesOfName(nameFromBytes(Buffer.from(values)))]).toEqual(values)),
  );
});

test('names, link targets, owners, times and attributes survive packing and unpacking, in chunks of any size', async () => {
  const common = {
    name,
    uid: fc.oneof(fc.constantFrom(0, 262143, 262144), fc.nat(2 ** 32 - 2)),
    gid: fc.nat(2 ** 32 - 2),
    mode: fc.constantFrom(0, 0o644, 0o4755),
    mtime: fc.integer({ min: -(2 ** 31), max: 2 ** 35 }).map((seconds) => new Date(seconds * 1000)),
    pax: fc.record({ 'SCHILY.xattr.user.a': name }, { requiredKeys: [], noNullPrototype: true }),
  };
  const entry = fc.oneof(
    fc.record({ ...common, linkname: name }).map((header) => ({ header: { ...header, type: 'symlink' } })),
    fc.tuple(fc.record(common), fc.nat(1100)).map(([header, size]) => ({
      header: { ...header, size, type: 'file' },
      content: [Buffer.alloc(size, '?')],
    })),
  );
  await holds(
    fc.asyncProperty(fc.array(entry, { maxLength: 3 }), fc.integer({ min: 100, max: 5000 }), async (entries, step) => {
      const archive = await joined(packEntries(entries));
      const chunks = Array.from({ length: Math.ceil(archive.length / step) }, (_, at) =>
        archive.subarray(at * step, (at + 1) * step),
      );
      const result = await unpacked(chunks);
      expect(result.map(({ header }) => header)).toMatchObject(entries.map(({ header }) => header));
      expect(result.map(({ content }) => `${content}`)).toEqual(entries.map(({ content = '' }) => `${content}`));
    }),
  );
});

test('a file larger than 8 GiB survives packing and unpacking, and so does the entry after it', async () => {
  const huge = { header: { name: 'huge', size: 9 * 2 ** 30 }, content: Array(9 * 64).fill(Buffer.alloc(2 ** 24)) };
  const sizes = {};
  for await (const { header, content } of unpackEntries(packEntries([huge, memoryEntry('né', Buffer.from('x'))])))
    for await (const { length } of content) sizes[header.name] = (sizes[header.name] ?? 0) + length;
  expect(sizes).toEqual({ huge: huge.header.size, né: 1 });
});

test('entries are packed only as fast as the archive is read', async () => {
  let made = 0;
  function* endless() {
    for (;;) yield memoryEntry(`empty${made++}`, Buffer.alloc(0));
  }
  await packEntries(endless()).next();
  expect(made).toBeLessThan(1000);
});

test('packing fails if the size of the content differs from the size in the header', async () => {
  await expect(joined(packEntries([{ header: { name: 'a', size: 2 }, content: [Buffer.from('x')] }]))).rejects.toThrow(
    'Size mismatch',
  );
});

test('an archive without its closing zero blocks is accepted only with needsEndMark: false', async () => {
  const open = (await joined(packEntries([memoryEntry('a', Buffer.from('x'))]))).subarray(0, 1024);
  await expect(unpacked([open])).rejects.toThrow('cut short');
  expect(await unpacked([open], { needsEndMark: false })).toMatchObject([{ header: { name: 'a' } }]);
});
