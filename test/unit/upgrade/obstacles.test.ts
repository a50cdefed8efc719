import { expect, test } from 'vitest';
import { parseHost } from '../../../src/engine/endpoint.ts';
import { asDockerRecord } from '../../../src/features/containers/request/podman-record.ts';
import { carriesConnection } from '../../../src/features/upgrade/connection.ts';
import { findObstacle } from '../../../src/features/upgrade/obstacles.ts';
import { cluesIn } from '../../../src/features/upgrade/this-container.ts';

const ID = 'a'.repeat(64);
const engine = { endpoint: parseHost('unix:///engine.sock') };

function record({ Config, HostConfig, Running = true } = {}) {
  return {
    Id: ID,
    Name: '/proxy',
    State: { Running },
    Config: { Labels: {}, Env: [], ...Config },
    HostConfig: { NetworkMode: 'back', LogConfig: {}, ...HostConfig },
    NetworkSettings: {
      Networks: { back: { Aliases: ['socket'], IPAddress: '10.0.0.2' } },
      Ports: { '2375/tcp': [{ HostPort: '12375' }], '53/udp': [{ HostPort: '2376' }], '80/tcp': null },
    },
  };
}

const native = (Config, rest) => ({ Config: { Umask: '0022', ...Config }, HostConfig: {}, ...rest });

test.for([
  ['tcp://proxy:2375', true],
  ['tcp://socket:2375', true],
  ['tcp://10.0.0.2:2375', true],
  ['tcp://server:12375', true],
  ['tcp://server:2375', false],
  ['tcp://server:2376', false],
  ['ssh://proxy', false],
])('the connection to %s passes through the container: %s', ([host, passes]) => {
  expect(carriesConnection(parseHost(host), record())).toBe(passes);
  expect(carriesConnection(parseHost(host), record({ Running: false }))).toBe(false);
});

test.for([
  ['an ordinary container', {}],
  ['a detached --rm container', { HostConfig: { AutoRemove: true } }],
  ['a foreground container without --rm', { Config: { AttachStdout: true } }],
  ['a job that has not started', { Running: false, HostConfig: { AutoRemove: true }, Config: { AttachStdout: true } }],
  ['a container with berth.recreate=true', { Config: { Labels: { 'berth.recreate': 'true' } } }],
  ['a Podman container that was created through the API', {}, native({ Umask: '0000' })],
  [
    "a container of Podman's own Compose",
    { Config: { Labels: { PODMAN_SYSTEMD_UNIT: 'u', 'io.podman.compose.version': '1' } } },
    native(),
  ],
])('a selection takes %s', async ([, settings, podman]) => {
  expect(await findObstacle(engine, { container: record(settings), podman })).toBeUndefined();
});

test.for([
  ...['AttachStdin', 'AttachStdout', 'AttachStderr'].map((stream) => [
    { HostConfig: { AutoRemove: true }, Config: { [stream]: true } },
    { reason: 'it is a job: it runs in the foreground with --rm' },
  ]),
  [
    { Config: { Labels: { 'berth.recreate': 'False' } } },
    { reason: 'it has the label berth.recreate=false', allowsRestart: true },
  ],
  [
    { Config: { Labels: { 'com.docker.swarm.task.id': 't' } } },
    { reason: expect.stringMatching(/^it is a swarm task/) },
  ],
])('a selection skips a container with %j', async ([settings, obstacle]) => {
  expect(await findObstacle(engine, { container: record(settings) })).toEqual(obstacle);
});

test.for([
  ['its Podman secrets (key)', native({ Secrets: [{ Name: 'key' }] })],
  ['its Podman secrets (TOKEN)', native(), { Env: ['TOKEN=*******'] }],
  ['its time zone (Australia/Sydney)', native({ Timezone: 'Australia/Sydney' })],
  ['its umask (0077)', native({ Umask: '0077' })],
  ['its pod', native({}, { Pod: 'p1' })],
  ['the systemd unit web.service', native(), { Labels: { PODMAN_SYSTEMD_UNIT: 'web.service' } }],
])('a Podman container needs --force because of %s', async ([loss, podman, Config]) => {
  expect(await findObstacle(engine, { container: record({ Config }), podman })).toEqual({
    reason: expect.stringContaining(loss),
    allowsRestart: true,
    needsForce: true,
  });
});

test.for([
  [undefined, 'rwm'],
  [['podman', 'run', '--device', '/dev/sda:/dev/disk:r'], 'r'],
  [['podman', 'run', '--device=/dev/sda:rw'], 'rw'],
  [['podman', 'run', '--device', '/dev/sda:/dev/disk', '--device', '/dev/sdb:r'], 'rwm'],
])("a device's permissions are read from Podman's command line %j", ([CreateCommand, permissions]) => {
  const Devices = [{ PathOnHost: '/dev/sda', PathInContainer: '/dev/disk', CgroupPermissions: '' }];
  const { HostConfig } = asDockerRecord(record({ HostConfig: { Devices } }), {}, native({ CreateCommand }));
  expect(HostConfig.Devices[0].CgroupPermissions).toBe(permissions);
});

test("a process finds its container's ID in its control groups or its mounts", () => {
  const mount = (path) => `9 8 8:1 /var/lib/containers/${ID}/${path} /etc/hostname rw - ext4 /dev/sda rw`;
  expect(cluesIn(`0::/system.slice/docker-${ID}.scope`, '')).toEqual({ ofCgroups: [ID] });
  for (const path of ['hostname', 'userdata/hostname'])
    expect(cluesIn('0::/', mount(path))).toEqual({ ofCgroups: [], ofHostname: ID });
});
