import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { extractArchive } from '../../../src/archive/extract.ts';
import { memoryEntry, packEntries } from '../../../src/archive/pack.ts';
import { temporaryFolder } from '../../support/shell.ts';

const file = (name) => memoryEntry(name, Buffer.from('from the container'));
const directory = (name) => ({ header: { name, type: 'directory', mode: 0o777 } });
const link = (type, name, linkname) => ({ header: { name, type, linkname } });

const HOSTILE = {
  'a name with ..': () => [file('top/../outside/victim')],
  'an absolute name': (outside) => [file(`${outside}/victim`)],
  'a sibling of the top entry': () => [file('outside/victim')],
  'a file through a symlink': (outside) => [link('symlink', 'top/way', outside), file('top/way/victim')],
  'a directory over a symlink': (outside) => [
    link('symlink', 'top/way', outside),
    directory('top/way'),
    file('top/way/victim'),
  ],
  'a symlink over a directory': (outside) => [
    directory('top/way'),
    link('symlink', 'top/way', outside),
    file('top/way/victim'),
  ],
  'a symlink that was there before': () => [file('top/old/victim')],
  'a hard link to outside': () => [link('link', 'top/way', 'top/../outside/victim')],
  'a hard link through a symlink': () => [link('link', 'top/way', 'top/old/victim')],
};

function setUp() {
  const root = temporaryFolder();
  const [outside, destination] = [join(root, 'outside'), join(root, 'destination')];
  for (const folder of [outside, destination]) mkdirSync(folder, 0o700);
  writeFileSync(join(outside, 'victim'), 'untouched');
  symlinkSync(outside, join(destination, 'old'));
  const expectUntouched = () => {
    expect(readdirSync(root).sort()).toEqual(['destination', 'outside']);
    expect(readFileSync(join(outside, 'victim'), 'utf8')).toBe('untouched');
    expect([statSync(join(outside, 'victim')).nlink, statSync(outside).mode & 0o777]).toEqual([1, 0o700]);
  };
  return { outside, destination, expectUntouched };
}

test.each(Object.entries(HOSTILE))('%s is refused', async (_, entries) => {
  const { outside, destination, expectUntouched } = setUp();
  await expect(extractArchive(packEntries(entries(outside)), { top: 'top', destination })).rejects.toThrow(
    /refusing|cannot overwrite/,
  );
  expectUntouched();
});

test('a file replaces a symlink rather than being written through it', async () => {
  const { outside, destination, expectUntouched } = setUp();
  await extractArchive(packEntries([link('symlink', 'top/way', `${outside}/victim`), file('top/way')]), {
    top: 'top',
    destination,
  });
  expect(readFileSync(join(destination, 'way'), 'utf8')).toBe('from the container');
  expectUntouched();
});

test('a truncated archive does not replace the existing file', async () => {
  const { outside, expectUntouched } = setUp();
  const parts = [];
  for await (const part of packEntries([file('victim')])) parts.push(part);
  await expect(
    extractArchive([Buffer.concat(parts).subarray(0, 520)], { top: 'victim', destination: join(outside, 'victim') }),
  ).rejects.toThrow('cut short');
  expectUntouched();
  expect(readdirSync(outside)).toEqual(['victim']);
});
