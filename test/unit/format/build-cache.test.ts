import { expect, test } from 'vitest';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';

const record = (ID, fields) => ({
  ID,
  Type: 'regular',
  Description: `step ${ID}`,
  Size: 1000,
  CreatedAt: '2024-03-05T07:08:09Z',
  LastUsedAt: '2024-03-06T07:08:09Z',
  UsageCount: 2,
  InUse: false,
  Shared: false,
  ...fields,
});

const BuildCache = [
  record('base'),
  // The engine puts a space before this key.
  record('busy', { ' Parents': ['base'], InUse: true }),
  record('loose'),
  record('shared', { Shared: true }),
];
const withCache = () =>
  fakeEngineInProcess({ 'GET /system/df': { LayersSize: 0, Images: [], Containers: [], Volumes: [], BuildCache } });

test('system df -v describes each record', async () => {
  const fields = '{{.ID}} {{.Parent}} {{.CacheType}} {{.Description}} {{.Size}} {{.UsageCount}} {{.LastUsedAt}}';
  const output = await (await withCache()).shCli(
    `docker system df -v --format '{{range .BuildCache}}${fields}\n{{end}}'`,
  );
  expect(output).toContain('busy* base regular step busy 1kB 2 2024-03-06 07:08:09 +0000 UTC\n');
});

test.for([
  ['', ['loose']],
  ['--all', ['loose', 'shared']],
  ['--keep-storage 1mb', []],
])('builder prune --dry-run %s keeps the records in use and their parents', async ([flags, going]) => {
  const output = await (await withCache()).sh(`docker builder prune --dry-run ${flags}`);
  expect(output.split('\n').filter((line) => BuildCache.some(({ ID }) => ID === line))).toEqual(going);
});
