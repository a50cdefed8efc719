// The rules that a dry run applies. test/support/prune-comparison.ts checks the same rules against real engines.
import { describe, expect, test } from 'vitest';
import { containersOn, runOnFakeEngine } from '../../support/fake-state.ts';
import { dryRun, emptyEngine } from './support.ts';

const container = (Id, fields) => ({ Id, Names: [`/${Id}`], State: 'exited', Created: 100, SizeRw: 10, ...fields });
const timeAt = (seconds) => new Date(seconds * 1000).toISOString();

describe('container prune --dry-run', () => {
  test('lists the containers that are not running, and adds up their known sizes', async () => {
    const states = ['created', 'running', 'paused', 'restarting', 'exited', 'dead'];
    const listed = [...states.map((State) => container(State, { State })), container('unsized', { SizeRw: -1 })];
    expect(await dryRun('container prune', containersOn(listed))).toEqual({
      listed: ['created', 'exited', 'dead', 'unsized'],
      space: '30B',
    });
  });

  test.for([
    ['label=a', ['a1', 'a2', 'both']],
    ['label=a=1', ['a1', 'both']],
    ['label=a --filter label=b', ['both']],
    ['label!=a=1', ['none', 'a2']],
    ['label!=a --filter label!=b', ['none', 'a1', 'a2']],
  ])('with --filter %s lists %j', async ([filter, expected]) => {
    const labels = { none: undefined, a1: { a: '1' }, a2: { a: '2' }, both: { a: '1', b: '' } };
    const listed = Object.entries(labels).map(([Id, Labels]) => container(Id, { Labels }));
    expect((await dryRun(`container prune --filter ${filter}`, containersOn(listed))).listed).toEqual(expected);
  });

  test('compares the exact time of containers that were created in the same second as `until`', async () => {
    const times = { older: 99, before: 100.25, exactly: 100.5, after: 100.75, newer: 101 };
    const routes = containersOn(
      Object.entries(times).map(([Id, time]) => container(Id, { Created: Math.floor(time) })),
    );
    for (const [Id, time] of Object.entries(times)) routes[`GET /containers/${Id}/json`] = { Created: timeAt(time) };
    const { listed } = await dryRun('container prune --filter until=100.500000000', routes);
    expect(listed).toEqual(['older', 'before', 'exactly']);
  });
});

describe('network prune --dry-run', () => {
  function networksOn(fieldsByName) {
    const all = Object.entries(fieldsByName).map(([Name, fields]) => ({
      ...{ Id: `id-of-${Name}`, Name, Created: timeAt(100) },
      ...fields,
    }));
    return { 'GET /networks': all, ...Object.fromEntries(all.map((one) => [`GET /networks/${one.Id}`, one])) };
  }

  test('skips built-in, ingress, config-only and used networks, and those of a swarm on a worker', async () => {
    const routes = networksOn({
      bridge: {},
      ingress: { Ingress: true },
      template: { ConfigOnly: true },
      used: { Containers: { c1: {} } },
      overlay: { Scope: 'swarm' },
      unused: {},
    });
    expect(await dryRun('network prune', routes)).toEqual({ listed: ['unused'], space: undefined });
  });

  test('on a manager, lists the swarm networks that no service or task uses', async () => {
    const routes = {
      ...networksOn({ service: { Scope: 'swarm' }, task: { Scope: 'swarm' }, unused: { Scope: 'swarm' } }),
      'GET /info': { Swarm: { ControlAvailable: true } },
      'GET /services': [{ Spec: { TaskTemplate: { Networks: [{ Target: 'id-of-service' }] } } }],
      'GET /tasks': [{ Spec: { Networks: [{ Target: 'id-of-task' }] } }],
    };
    expect((await dryRun('network prune', routes)).listed).toEqual(['unused']);
  });

  test('applies the until and label filters', async () => {
    const routes = networksOn({ old: {}, young: { Created: timeAt(300) }, marked: { Labels: { keep: '' } } });
    expect((await dryRun('network prune --filter until=200 --filter label!=keep', routes)).listed).toEqual(['old']);
  });
});

describe('the dry run of a volume prune', () => {
  const anonymous = { 'com.docker.volume.anonymous': '' };
  const volume = (Name, fields) => ({ Name, Driver: 'local', Labels: anonymous, UsageData: { Size: 100 }, ...fields });
  const routes = {
    ...containersOn([container('stopped', { Mounts: [{ Name: 'mounted' }] })]),
    'GET /system/df': {
      Volumes: [
        volume('unnamed'),
        volume('named', { Labels: null }),
        volume('mounted'),
        volume('remote', { Driver: 'nfs' }),
        volume('bound', { Options: { device: '/data' } }),
      ],
    },
  };

  test.for([
    ['volume prune', '1.50', ['unnamed'], '100B'],
    ['volume prune --all', '1.50', ['unnamed', 'named'], '200B'],
    ['volume prune', '1.41', ['unnamed', 'named'], '200B'],
    ['system prune --volumes', '1.50', ['stopped', 'unnamed', 'mounted'], '210B'],
  ])('by %s on API %s lists %j', async ([line, version, listed, space]) => {
    expect(await dryRun(line, routes, { headers: { 'api-version': version } })).toEqual({ listed, space });
  });
});

describe('builder prune --dry-run', () => {
  const record = (ID, usedAt, fields) => ({ ID, Type: 'regular', Size: 1024, LastUsedAt: timeAt(usedAt), ...fields });
  const withCache = (...BuildCache) => ({ 'GET /system/df': { BuildCache } });

  test.for([
    ['--keep-storage 3k', []],
    ['--keep-storage 2k', ['oldest']],
    ['--keep-storage 2047', ['oldest', 'middle']],
    ['--filter until=250', ['oldest', 'middle']],
  ])('with %s lists %j, least recently used first', async ([flags, expected]) => {
    const routes = withCache(record('newest', 300), record('oldest', 100), record('middle', 200));
    expect((await dryRun(`builder prune ${flags}`, routes)).listed).toEqual(expected);
  });

  test('lists a record only after the records that were built on it', async () => {
    const routes = withCache(record('parent', 100), record('child', 200, { ' Parents': ['parent'] }));
    expect((await dryRun('builder prune', routes)).listed).toEqual(['child', 'parent']);
  });

  test('lists internal and frontend records only with --all', async () => {
    const routes = withCache(record('a', 100, { Type: 'internal' }), record('b', 200, { Type: 'frontend' }));
    expect((await dryRun('builder prune', routes)).listed).toEqual([]);
    expect((await dryRun('builder prune --all', routes)).listed).toEqual(['a', 'b']);
  });
});

test.for([
  ['container prune --filter colour=red', "invalid filter 'colour'"],
  ['container prune --filter until=1 --filter until=2', 'more than one until filter specified'],
  ['volume prune --filter all=maybe', "invalid filter 'all=[maybe]'"],
  ['builder prune --filter type=regular', "build cache filter 'type'"],
])('%s --dry-run is refused', async ([line, message]) => {
  expect(await runOnFakeEngine(`${line} --dry-run`, emptyEngine)).toMatchObject({
    stderr: expect.stringContaining(message),
    exitCode: 1,
  });
});
