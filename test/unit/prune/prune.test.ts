import { describe, expect, test } from 'vitest';
import { pruneFilters } from '../../../src/features/prune/prune.ts';
import { refusal } from '../../support/fake-engine.ts';
import { containersOn, lockOf, runOnFakeEngine } from '../../support/fake-state.ts';
import { emptyEngine } from './support.ts';

const run = (line, routes, options) => runOnFakeEngine(line, { ...emptyEngine, '*': {}, ...routes }, options);

test.for([
  ['image prune', '1.50', 'all dangling images'],
  ['image prune -a', '1.50', 'all images without at least one container'],
  ['builder prune', '1.50', 'all dangling build cache'],
  ['builder prune -a', '1.50', 'all build cache'],
  ['volume prune', '1.50', 'remove anonymous local volumes'],
  ['volume prune -a', '1.50', 'remove all local volumes'],
  ['volume prune', '1.41', 'remove all local volumes'],
  ['system prune', '1.50', '- unused build cache'],
  ['system prune -a', '1.50', '- all build cache'],
  ['system prune --volumes', '1.50', '- all anonymous volumes'],
  ['system prune --volumes', '1.41', '- all local volumes'],
])('%s on API %s asks about "%s", and removes nothing after "n"', async ([line, version, words]) => {
  expect(await run(line, {}, { headers: { 'api-version': version }, input: 'n\n' })).toMatchObject({
    stdout: expect.stringContaining(words),
    changes: [],
  });
});

describe('a prune prints what the engine deleted', () => {
  const routes = {
    'POST /containers/prune': { ContainersDeleted: ['c1'], SpaceReclaimed: 1000 },
    'POST /networks/prune': { NetworksDeleted: ['front'] },
    'POST /images/prune': { ImagesDeleted: [{ Untagged: 'app:1' }, { Deleted: 'sha256:1' }], SpaceReclaimed: 500 },
  };

  test('under a heading for each kind that lost something, and adds up the space', async () => {
    expect((await run('system prune', routes, { input: 'y\n' })).stdout.split('[y/N] ')[1]).toBe(`Deleted Containers:
c1

Deleted Networks:
front

Deleted Images:
untagged: app:1
deleted: sha256:1

Total reclaimed space: 1.5kB
`);
  });

  test('without a total when only networks are pruned', async () => {
    expect((await run('network prune -f', routes)).stdout).toBe('Deleted Networks:\nfront\n\n');
  });
});

test.for([
  [['label=a'], ['label!=a'], ['label=a']],
  [['label!=a', 'until=1h'], ['label=a'], ['label!=a', 'until=1h']],
  [['label=a'], ['label!=b'], ['label=a', 'label!=b']],
  [['until=1h'], ['label=1h', 'no-equals-sign'], ['until=1h', 'label=1h']],
])('the filters %j and the pruneFilters %j of config.json combine to %j', ([given, configured, expected]) => {
  const pairs = (texts) => texts.map((text) => text.split('='));
  expect(pruneFilters({ config: { pruneFilters: configured } }, pairs(given))).toEqual(pairs(expected));
});

describe('while a replacement is unfinished, a prune', () => {
  const container = (Id, fields) => ({ Id, Names: [`/${Id}`], State: 'exited', Created: 100, ...fields });
  const networks = ['back', 'unused'].map((Name) => ({ Id: Name, Name, Created: '2024-01-01T00:00:00Z' }));
  const routes = {
    ...containersOn([
      container('app', { NetworkSettings: { Networks: { back: {} } } }),
      { ...lockOf('app'), Created: 100 },
      container('other'),
      container('restarted'),
    ]),
    'GET /networks': networks,
    'DELETE /containers/restarted': refusal(409, 'container is running'),
  };

  test('removes the other containers one at a time, and skips one that the engine refuses', async () => {
    expect(await run('container prune -f', routes)).toEqual({
      stdout: 'Deleted Containers:\nother\n\nTotal reclaimed space: 0B\n',
      stderr: expect.stringMatching(/app, app\.berth-lock.*recreate --recover/),
      exitCode: 0,
      changes: ['DELETE /containers/other', 'DELETE /containers/restarted'],
    });
  });

  test("keeps the networks of the replacement's containers", async () => {
    expect((await run('network prune -f', routes)).changes).toEqual(['DELETE /networks/unused']);
  });

  test('leaves volumes to the engine, which already protects those of every container', async () => {
    expect((await run('volume prune -f', routes)).changes).toEqual(['POST /volumes/prune']);
  });

  test.for(['image', 'builder'])(
    'of the kind %s prints no notice, because it cannot harm a replacement',
    async (kind) => {
      expect(await run(`${kind} prune -f`, routes)).toMatchObject({
        stderr: expect.not.stringContaining('app.berth-lock'),
        changes: [expect.stringMatching(/^POST .*\/prune$/)],
      });
    },
  );

  test('does not list the protected objects in a dry run', async () => {
    const { stdout, changes } = await run('system prune --dry-run', routes);
    expect(stdout).toContain('Deleted Containers:\nother\nrestarted\n\nDeleted Networks:\nunused\n\n');
    expect(changes).toEqual([]);
  });
});
