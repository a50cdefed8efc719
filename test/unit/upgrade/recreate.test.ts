import { expect, test } from 'vitest';
import { Refusal } from '../../support/simulation/engine.ts';
import { onHost } from '../../support/simulation/host.ts';

const sharing = (target) => ({ HostConfig: { NetworkMode: `container:${target}` } });
const refuse = (message) => () => {
  throw new Refusal(500, message);
};

test(
  'a container that is up to date is replaced only with --force',
  onHost(async (host) => {
    const { Id } = host.add('web', 'app');
    expect(await host.recreate(['web'])).toEqual({
      stdout: ['web'],
      stderr: ['web is up to date: neither its image nor its settings would change'],
      exitCode: 0,
    });
    expect((await host.recreate(['web'], { quiet: true })).stderr).toEqual([]);
    expect(host.model.find('web').Id).toBe(Id);
    expect((await host.recreate(['web'], { force: true, format: '{{.Reason}}' })).stdout).toEqual([
      '--force was given',
    ]);
    expect(host.model.find('web').Id).not.toBe(Id);
  }),
);

test(
  'the names of the chosen settings are recorded, and their values are not',
  onHost(async (host) => {
    host.add('web', 'app', { Config: { Env: ['TOKEN=s3cret'] } });
    await host.recreate(['web'], { force: true });
    const label = host.model.find('web').Config.Labels['berth.chosen'];
    expect(JSON.parse(label)).toMatchObject({
      version: 1,
      settings: expect.arrayContaining([expect.stringContaining('TOKEN')]),
    });
    expect(label).not.toContain('s3cret');
  }),
);

test(
  'files outside volumes are named before the container is replaced',
  onHost(async (host) => {
    host.add('web', 'app');
    const changes = [
      ['/etc', 0],
      ['/srv', 0],
      ['/srv/notes', 1],
      ['/gone', 2],
    ];
    host.routes['GET /containers/web/changes'] = () => changes.map(([Path, Kind]) => ({ Path, Kind }));
    expect((await host.recreate(['web'], { force: true })).stderr).toEqual([
      'WARNING: web has 1 file outside its volumes that the new container will not have: /srv/notes',
    ]);
  }),
);

test(
  'a dry run lists the writable volumes and indirect dependents, and changes nothing',
  onHost(async (host) => {
    const Mounts = ['data', 'frozen'].map((name) => ({ Type: 'volume', Source: name, Target: `/${name}` }));
    host.add('vpn', 'app', { HostConfig: { Mounts } }).Mounts[1].RW = false;
    host.add('web', 'tool', sharing('vpn'));
    host.add('probe', 'tool', sharing('web'));
    const before = host.model.containers.map(({ Id }) => Id);
    expect((await host.recreate(['vpn'], { force: true, dryRun: true, backup: 'unused' })).stdout).toEqual([
      'vpn would be recreated',
      '  Volumes that would be saved first: data',
      'web would be recreated to mend its --network container:vpn',
      'probe would be recreated to mend its --network container:web',
    ]);
    expect(host.model.containers.map(({ Id }) => Id)).toEqual(before);
  }),
);

for (const [release, fault] of [
  [8, 'cannot be started'],
  [9, 'crashes'],
])
  test(
    `a release that ${fault} is skipped by later selections, until it is forced or the tag moves`,
    onHost(async (host) => {
      host.add('web', 'app');
      host.tags.app = release;
      expect(await host.outcomes('--all')).toEqual(['web rolled-back']);
      expect(await host.outcomes('--all')).toEqual(['web skipped']);
      expect(await host.outcomes('--all', { force: true })).toEqual(['web rolled-back']);
      expect(await host.outcomes(['web'])).toEqual(['web rolled-back']);
      expect(host.state).toEqual({ web: '1 running' });
      host.tags.app = 2;
      expect(await host.outcomes('--all')).toEqual(['web recreated']);
      expect([host.state, [...host.model.volumes.keys()]]).toEqual([{ web: '2 running' }, []]);
    }),
  );

test(
  'the memory of a rollback is removed once its container is gone',
  onHost(async (host) => {
    for (const name of ['web', 'gone']) host.add(name, 'app');
    host.tags.app = 9;
    await host.recreate('--all');
    host.model.erase(host.model.find('gone'));
    await host.recreate('--all');
    expect([...host.model.volumes.keys()]).toEqual(['berth.rolled-back.web']);
  }),
);

test(
  '--pull always leaves an image that was built here in a selection, but not for a named container',
  onHost(async (host) => {
    host.add('web', 'app');
    host.registry.app = 2;
    expect(await host.outcomes('--all', { pull: 'always' })).toEqual(['web unchanged']);
    expect(await host.outcomes(['web'], { pull: 'always' })).toEqual(['web recreated']);
    host.registry.app = 4;
    expect(await host.outcomes('--all')).toEqual(['web unchanged']);
    expect(await host.outcomes('--all', { pull: 'always' })).toEqual(['web recreated']);
    expect(host.state).toEqual({ web: '4 running' });
  }),
);

test(
  'a selected container that is removed before its turn is skipped',
  onHost(async (host) => {
    host.add('web', 'app');
    const job = host.add('job', 'tool');
    host.tags.app = 2;
    host.routes['POST /containers/web/start'] = () => host.model.erase(job);
    expect(await host.outcomes('--all')).toEqual(['web recreated', 'job skipped']);
  }),
);

test(
  'a stopped dependent is recreated, and stays stopped',
  onHost(async (host) => {
    host.add('vpn', 'app');
    host.add('web', 'tool', { ...sharing('vpn'), isStopped: true });
    expect(await host.outcomes(['vpn'], { force: true })).toEqual(['vpn recreated', 'web recreated']);
    expect(host.state).toEqual({ vpn: '1 running', web: '3 created' });
    expect(host.model.find('web').targets.NetworkMode).toBe(host.model.find('vpn'));
  }),
);

test(
  'a dependent that shares both the network and the PID namespace is stopped before its target',
  onHost(async (host) => {
    host.add('vpn', 'app');
    host.add('web', 'tool', { HostConfig: { NetworkMode: 'container:vpn', PidMode: 'container:vpn' } });
    expect(await host.outcomes(['vpn'], { force: true })).toEqual(['vpn recreated', 'web recreated']);
    expect(host.state).toEqual({ vpn: '1 running', web: '3 running' });
  }),
);

test(
  'a dependent whose own upgrade is rolled back is mended on its old image',
  onHost(async (host) => {
    host.add('vpn', 'app');
    host.add('web', 'tool', sharing('vpn'));
    Object.assign(host.tags, { app: 2, tool: 9 });
    expect(await host.outcomes('--all')).toEqual(['vpn recreated', 'web rolled-back']);
    expect(host.state).toEqual({ vpn: '2 running', web: '3 running' });
  }),
);

test(
  'a dependent that cannot be mended fails, and later groups still release their locks',
  onHost(async (host) => {
    for (const name of ['one', 'two']) {
      host.add(name, 'app');
      host.add(`${name}-side`, 'tool', sharing(name));
    }
    host.routes['POST /containers/create'] = ({ query }) =>
      query.name.startsWith('one-side-new') ? refuse('no space')() : undefined;
    host.tags.app = 2;
    const outcomes = ['one recreated', 'one-side failed', 'two recreated', 'two-side recreated'];
    expect(await host.outcomes('--all')).toEqual(outcomes);
    expect(Object.keys(host.state).sort()).toEqual(['one', 'one-side', 'two', 'two-side']);
  }),
);

test(
  'an old container that the engine refuses to remove is named, and the upgrade succeeds',
  onHost(async (host) => {
    const { Id } = host.add('web', 'app');
    host.routes['DELETE /containers/web-old-'] = refuse('device is busy');
    expect(await host.recreate(['web'], { force: true })).toEqual({
      stdout: ['web'],
      stderr: [
        `WARNING: the old container is left as web-old-${Id.slice(0, 12)}: Error response from daemon: device is busy`,
      ],
      exitCode: 0,
    });
  }),
);

test(
  '--rollback returns to the container that --keep-old kept, with its restart policy',
  onHost(async (host) => {
    const { Id } = host.add('web', 'app', { HostConfig: { RestartPolicy: { Name: 'unless-stopped' } } });
    host.tags.app = 2;
    await host.recreate(['web'], { keepOld: true });
    expect(host.state).toEqual({ web: '2 running', [`web-old-${Id.slice(0, 12)}`]: '1 exited' });
    expect(host.model.find(Id).HostConfig.RestartPolicy.Name).toBe('no');
    expect(await host.outcomes(['web'], { rollback: true })).toEqual(['web recreated']);
    expect(host.state).toEqual({ web: '1 running' });
    expect(host.model.find(Id).HostConfig.RestartPolicy.Name).toBe('unless-stopped');
    expect(await host.outcomes('--all')).toEqual(['web skipped']);
  }),
);

test(
  'a container whose target is not running is left alone',
  onHost(async (host) => {
    const vpn = host.add('vpn', 'app');
    host.add('web', 'tool', sharing('vpn'));
    await host.model.stop(vpn);
    const { stderr } = await host.recreate(['web'], { force: true });
    expect(stderr[0]).toBe('web could not be started again, because it depends on vpn, which is not running');
    expect(host.state.web).toBe('3 running');
  }),
);

test(
  'a failure before the old container is stopped does not claim that it came back',
  onHost(async (host) => {
    host.add('web', 'app');
    host.routes['POST /containers/create'] = ({ query }) =>
      query.name.includes('-new-') ? refuse('no space')() : undefined;
    expect((await host.recreate(['web'], { force: true })).stderr).toEqual([
      'Error response from daemon: no space',
      'Error: failed to recreate containers: web',
    ]);
  }),
);

test(
  'a rollback copies an old container that was pruned, and does so again if the copy is pruned',
  onHost(async (host) => {
    const old = host.add('web', 'app');
    host.tags.app = 9;
    let copies = 0;
    host.routes['POST /containers/web/start'] = () => host.model.erase(old);
    host.routes['POST /containers/create'] = ({ query }) =>
      query.name.includes('-old-') && copies++ === 0 ? { Id: 'pruned' } : undefined;
    expect(await host.outcomes(['web'])).toEqual(['web rolled-back']);
    expect(host.state).toEqual({ web: '1 running' });
  }),
);

test(
  'the new container is started when neither the old one nor its image is left',
  onHost(async (host) => {
    const old = host.add('web', 'app');
    host.tags.app = 2;
    host.routes[`GET /images/${old.Image.slice(0, 7)}`] = ({ path }) => {
      if (decodeURIComponent(path).includes(old.Image)) throw new Refusal(404, 'No such image');
    };
    host.routes['POST /containers/web/start'] = () => {
      if (!host.model.find(old.Id)) return;
      host.model.erase(old);
      refuse('port is already allocated')();
    };
    const { stderr } = await host.recreate(['web'], { imageDefaults: 'keep' });
    expect(stderr).toContain('The old web no longer exists, so the new container stays. It is in place, and running.');
    expect(host.state).toEqual({ web: '2 running' });
  }),
);
