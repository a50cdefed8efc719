import { expect, test, vi } from 'vitest';
import { packEntries } from '../../../src/archive/pack.ts';
import { readComposeFiles } from '../../../src/features/upgrade/compose-files.ts';

/** The "engine" of these tests is a table from each path to its size and modification time. */
vi.mock('../../../src/engine/container-files.ts', () => ({
  stat: async (engine, _id, path) => ({ kind: 'file', ...engine[path] }),
  get: async (_engine, _id, path) => ({
    archive: packEntries([{ header: { name: path.slice(1), size: 1 }, content: [Buffer.from('x')] }]),
  }),
}));

const container = { Id: 'c1', Created: '2030-01-01T00:00:10.5Z' };
const copied = { size: 1, mtime: '2030-01-01T00:00:10Z' };
const written = { size: 1, mtime: '2030-01-01T00:00:11.25Z' };
const find = async (files) => (await readComposeFiles(files, container, Object.keys(files))).map(({ path }) => path);

test("Compose's files are told from others by their time and size", async () => {
  const files = {
    '/app.conf': copied,
    '/largest': { ...copied, size: 1024 * 1024 },
    '/too-large': { ...copied, size: 1024 * 1024 + 1 },
    '/by-the-program': written,
    '/unpacked-from-an-old-archive': { size: 1, mtime: '2029-01-01T00:00:00Z' },
  };
  expect(await find(files)).toEqual(['/app.conf', '/largest']);
});

test('a config and a secret are found among more temporary files than are checked', async () => {
  const clutter = Object.fromEntries(Array.from({ length: 100 }, (_, n) => [`/tmp/${n}/file`, written]));
  const files = { ...clutter, '/srv/site/index': copied, '/run/secrets/token': copied };
  expect(await find(files)).toEqual(['/run/secrets/token', '/srv/site/index']);
});
