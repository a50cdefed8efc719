import { spawnSync } from 'node:child_process';
import fs, {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { extractArchive } from '../../../src/archive/extract.ts';
import { memoryEntry, packEntries } from '../../../src/archive/pack.ts';
import { temporaryFolder } from '../../support/shell.ts';

const file = (name) => memoryEntry(name, Buffer.from('from the container'));
const directory = (name) => ({ header: { name, type: 'directory', mode: 0o777 } });
const link = (type, name, linkname) => ({ header: { name, type, linkname } });

const [OUTSIDE, NOT_A_DIRECTORY] = ['it lies outside the destination', 'is not a directory'];

/** Each row has a title, the expected error, and a function that makes the entries from the outside folder's path. */
const HOSTILE = [
  ['a name with ..', OUTSIDE, () => [file('top/../outside/victim')]],
  ['an absolute name', OUTSIDE, (outside) => [file(`${outside}/victim`)]],
  ['a sibling of the top entry', OUTSIDE, () => [file('outside/victim')]],
  [
    'a file behind a symlink',
    NOT_A_DIRECTORY,
    (outside) => [link('symlink', 'top/way', outside), file('top/way/victim')],
  ],
  [
    'a directory over a symlink',
    'cannot overwrite non-directory',
    (outside) => [link('symlink', 'top/way', outside), directory('top/way'), file('top/way/victim')],
  ],
  [
    'a symlink over a directory',
    'cannot overwrite directory',
    (outside) => [directory('top/way'), link('symlink', 'top/way', outside), file('top/way/victim')],
  ],
  ['a file behind a symlink that already existed', NOT_A_DIRECTORY, () => [file('top/old/victim')]],
  ['a hard link to a file outside', OUTSIDE, () => [link('link', 'top/way', 'top/../outside/victim')]],
  ['a hard link through a symlink', NOT_A_DIRECTORY, () => [link('link', 'top/way', 'top/old/victim')]],
];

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

test.each(HOSTILE)('%s is refused', async (_, message, entries) => {
  const { outside, destination, expectUntouched } = setUp();
  await expect(extractArchive(packEntries(entries(outside)), { top: 'top', destination })).rejects.toThrow(message);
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

describe('extracting an ordinary archive', () => {
  const mtime = new Date('2020-01-02T03:04:05Z');
  const withHeader = (entry, fields) => ({ ...entry, header: { ...entry.header, mtime, ...fields } });
  const modeAndTime = (path) => [lstatSync(path).mode & 0o7777, lstatSync(path).mtime];

  /** Extracts the entries into a new folder, or into `destination`. Resolves to a function that makes paths in it. */
  async function extract(entries, { destination = temporaryFolder(), ...options } = {}) {
    await extractArchive(packEntries(entries), { top: 'top', destination, ...options });
    return (name = '') => join(destination, name);
  }

  test('keeps the modes and times of files, and of directories after they are filled', async () => {
    const at = await extract([
      withHeader(directory('top/first'), { mode: 0o750 }),
      withHeader(file('top/first/a'), { mode: 0o640 }),
      withHeader(directory('top/first-not'), { mode: 0o711 }),
      withHeader(file('top/first-not/b'), { mode: 0o755 }),
    ]);
    expect(['first', 'first/a', 'first-not', 'first-not/b'].map((name) => modeAndTime(at(name)))).toEqual(
      [0o750, 0o640, 0o711, 0o755].map((mode) => [mode, mtime]),
    );
  });

  test.for([
    ['top', 'top', 0o777],
    ['.', '', 0o700],
  ])('with the entry "%s" and the top "%s" leaves an existing destination with mode %i', async ([name, top, mode]) => {
    const at = await extract([directory(name)], { top });
    expect(statSync(at()).mode & 0o777).toBe(mode);
  });

  test('ignores "." and empty parts in names, and creates missing parent directories', async () => {
    const at = await extract([file('./top//a/./b/c')]);
    expect(readFileSync(at('a/b/c'), 'utf8')).toBe('from the container');
  });

  test('accepts colons and backslashes in names, except on Windows', async () => {
    expect(readdirSync((await extract([file('top/a:b'), file('top/c\\d')]))()).sort()).toEqual(['a:b', 'c\\d']);
  });

  test("sets a symlink's own time, and does not change its target", async () => {
    const at = await extract([
      withHeader(file('top/a'), { mode: 0o600, mtime: new Date(1000) }),
      withHeader(link('symlink', 'top/b', 'a'), { mode: 0o777 }),
    ]);
    expect([readlinkSync(at('b')), lstatSync(at('b')).mtime]).toEqual(['a', mtime]);
    expect(modeAndTime(at('a'))).toEqual([0o600, new Date(1000)]);
  });

  test("keeps the mode of a hard link's file, and leaves no temporary name after replacing the link", async () => {
    const hardLink = withHeader(link('link', 'top/b', 'top/a'), { mode: 0o777 });
    const at = await extract([withHeader(file('top/a'), { mode: 0o640 }), hardLink, hardLink]);
    expect(readdirSync(at()).sort()).toEqual(['a', 'b']);
    expect([statSync(at('b')).ino, ...modeAndTime(at('b'))]).toEqual([statSync(at('a')).ino, 0o640, mtime]);
  });

  test('replaces a file with a hard link', async () => {
    const at = await extract([file('top/a'), file('top/b'), link('link', 'top/b', 'top/a')]);
    expect([readdirSync(at()).sort(), statSync(at('b')).nlink]).toEqual([['a', 'b'], 2]);
  });

  test('makes a hard link to a symlink as a second symlink', async () => {
    const at = await extract([link('symlink', 'top/a', 'nowhere'), link('link', 'top/b', 'top/a')]);
    expect([readlinkSync(at('b')), lstatSync(at('b')).nlink]).toEqual(['nowhere', 1]);
  });

  test.for(['pipe', 'caf\udce9'])('makes the FIFO %j', async (name, { skip }) => {
    skip(name !== 'pipe' && process.platform !== 'linux', 'other systems may require UTF-8 names');
    const at = await extract([{ header: { name: `top/${name}`, type: 'fifo' } }]);
    expect(readdirSync(at(), { withFileTypes: true, encoding: 'latin1' }).map((entry) => entry.isFIFO())).toEqual([
      true,
    ]);
  });

  test('makes a device file whose name is not UTF-8', async ({ skip }) => {
    const canMakeDevices = spawnSync('mknod', [join(temporaryFolder(), 'null'), 'c', '1', '3']).status === 0;
    skip(process.platform !== 'linux' || !canMakeDevices, 'it needs root on Linux');
    const at = await extract([
      { header: { name: 'top/caf\udce9', type: 'character-device', devmajor: 1, devminor: 3 } },
    ]);
    const stats = lstatSync(Buffer.concat([Buffer.from(at('caf')), Buffer.of(0xe9)]));
    expect([stats.isCharacterDevice(), stats.rdev]).toEqual([true, 0x103]);
  });

  test('says so when the program that makes a FIFO cannot be run', async () => {
    vi.stubEnv('PATH', temporaryFolder());
    onTestFinished(() => void vi.unstubAllEnvs());
    await expect(extract([{ header: { name: 'top/pipe', type: 'fifo' } }])).rejects.toThrow(
      /^mkfifo .*could not be run/,
    );
  });

  test('gives a directory that is listed twice the mode of its last entry', async () => {
    const at = await extract([0o700, 0o750].map((mode) => withHeader(directory('top/a'), { mode })));
    expect(modeAndTime(at('a'))).toEqual([0o750, mtime]);
  });

  test('closes each file that it writes', async () => {
    const before = readdirSync('/dev/fd').length;
    await extract(Array.from({ length: 40 }, (_, index) => file(`top/${index}`)));
    expect(readdirSync('/dev/fd').length).toBeLessThan(before + 20);
  });

  test('reports each extended attribute that it drops', async () => {
    const dropped = [];
    const entry = withHeader(file('top/a'), { pax: { 'SCHILY.xattr.user.note': 'x', comment: 'y' } });
    const at = await extract([entry], { onDroppedAttribute: (...args) => dropped.push(args) });
    expect(dropped).toEqual([[at('a'), 'user.note']]);
  });

  test('fails at a file that cannot be written, even if entries may be skipped', async () => {
    const extraction = extract([file(`top/${'n'.repeat(300)}`)], { onSkipped() {} });
    await expect(extraction).rejects.toThrow(/^write .*file name too long$/);
  });

  test('fails at a symlink that cannot be made, unless entries may be skipped', async () => {
    await expect(extract([link('symlink', 'top/a', 'x'.repeat(5000))])).rejects.toThrow('cannot create a symlink');
  });

  /** Only the platform's name changes. test/engines/windows.test.ts covers the behaviour of Windows itself. */
  function pretendToBeWindows() {
    const { platform } = process;
    onTestFinished(() => void Object.defineProperty(process, 'platform', { value: platform }));
    Object.defineProperty(process, 'platform', { value: 'win32' });
  }

  test('on Windows, skips the names that Windows does not allow', async () => {
    const [destination, skipped] = [temporaryFolder(), []];
    pretendToBeWindows();
    await extract([file('top/a:b'), file('top/c')], { destination, onSkipped: (name) => skipped.push(name) });
    expect([skipped, readdirSync(destination)]).toEqual([['top/a:b'], ['c']]);
  });

  test('on Windows, makes a read-only file writable before it replaces it', async () => {
    const at = await extract([withHeader(file('top/a'), { mode: 0o444 })]);
    const { renameSync } = fs;
    const rename = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (!(statSync(to).mode & 0o200)) throw new Error('Windows does not replace a read-only file');
      renameSync(from, to);
    });
    onTestFinished(() => rename.mockRestore());
    pretendToBeWindows();
    await extract([memoryEntry('top/a', Buffer.from('new'))], { destination: at() });
    expect(readFileSync(at('a'), 'utf8')).toBe('new');
  });

  test('on Windows, does not suggest Developer Mode when a symlink fails for another reason', async () => {
    const destination = temporaryFolder();
    pretendToBeWindows();
    await expect(extract([link('symlink', 'top/a', 'x'.repeat(5000))], { destination })).rejects.toThrow(/too long$/);
  });
});
