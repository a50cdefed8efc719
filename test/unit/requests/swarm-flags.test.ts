import { expect } from 'vitest';
import { filters, flagTable } from '../../support/flag-table.ts';

const table = (options) => flagTable({ routes, ...options });

const PEM = '-----BEGIN X-----\nYQ==\n-----END X-----\n';
const writePem = `printf -- '${PEM}' >x.pem`;
const printing = 'swarm-output.test.ts';

const node = {
  ID: 'n1',
  Version: { Index: 7 },
  Spec: { Labels: { a: '1', b: '2' }, Role: 'worker', Availability: 'active' },
  ManagerStatus: { Addr: '10.0.0.1:2377' },
};

const routes = {
  'GET /info': { Swarm: { NodeID: 'n1' } },
  'GET /nodes': [],
  'GET /nodes/n1': node,
  'GET /tasks': [],
  'GET /secrets': [],
  'GET /configs': [],
  'GET /swarm': {
    Version: { Index: 7 },
    Spec: { EncryptionConfig: { AutoLockManagers: true } },
    TLSInfo: { TrustRoot: 'root' },
    JoinTokens: {},
  },
  'GET /swarm/unlockkey': { UnlockKey: 'key' },
  'POST /swarm/init': 'n1',
  '*': {},
};

const membership = [
  ['--advertise-addr eth0', { body: { AdvertiseAddr: 'eth0' } }],
  ['--availability Drain', { body: { Availability: 'drain' } }],
  ['--data-path-addr eth1', { body: { DataPathAddr: 'eth1' } }],
  ['--listen-addr ::1', { body: { ListenAddr: '[::1]:2377' } }],
];

/** The flags of `init` and `update`, with the part of the swarm's specification that each sets. */
const settings = [
  ['--cert-expiry 2h', { CAConfig: { NodeCertExpiry: 7200e9 } }],
  ['--dispatcher-heartbeat 2s', { Dispatcher: { HeartbeatPeriod: 2e9 } }],
  [
    '--external-ca protocol=CFSSL,url=https://ca,Profile=a',
    { CAConfig: { ExternalCAs: [{ Protocol: 'cfssl', URL: 'https://ca', Options: { Profile: 'a' } }] } },
  ],
  ['--max-snapshots 0', { Raft: { KeepOldSnapshots: 0 } }],
  ['--snapshot-interval 9', { Raft: { SnapshotInterval: 9 } }],
  ['--task-history-limit 0', { Orchestration: { TaskHistoryRetentionLimit: 0 } }],
];

table({
  command: 'swarm init',
  request: 'POST /swarm/init',
  rows: [
    ...membership,
    ...settings.map(([flags, Spec]) => [flags, { body: { Spec } }]),
    ['--autolock', { body: { AutoLockManagers: true } }],
    ['--data-path-port 7789', { body: { DataPathPort: 7789 } }],
    ['--default-addr-pool 10.1.2.3/16,10.9.0.0/16', { body: { DefaultAddrPool: ['10.1.0.0/16', '10.9.0.0/16'] } }],
    ['--default-addr-pool-mask-length 26', { body: { SubnetSize: 26 } }],
    ['--force-new-cluster', { body: { ForceNewCluster: true } }],
  ],
});

table({
  command: 'swarm join',
  args: 'manager:2377',
  request: 'POST /swarm/join',
  rows: [...membership, ['--token t', { body: { JoinToken: 't', RemoteAddrs: ['manager:2377'] } }]],
});

table({
  command: 'swarm update',
  request: 'POST /swarm/update',
  rows: [
    ...settings.map(([flags, body]) => [flags, { body }]),
    ['--autolock=false', { body: { EncryptionConfig: { AutoLockManagers: false } }, query: { version: '7' } }],
  ],
});

table({
  command: 'swarm ca',
  args: '-d',
  before: `${writePem}; cat x.pem x.pem >y.pem`,
  request: 'POST /swarm/update',
  noRequest: { '--detach': 'every row has it', '--quiet': 'the engine test of the root certificate' },
  rows: [
    ['--ca-cert x.pem --ca-key x.pem --rotate', { body: { CAConfig: { SigningCACert: PEM } } }],
    ['--ca-key x.pem --rotate', { body: { CAConfig: { SigningCAKey: PEM } } }],
    ['--cert-expiry 2h --rotate', { body: { CAConfig: { NodeCertExpiry: 7200e9 } } }],
    [
      '--external-ca protocol=cfssl,url=https://ca --ca-cert x.pem --rotate',
      { body: { CAConfig: { ExternalCAs: [{ URL: 'https://ca', CACert: PEM }] } } },
    ],
    [
      '--external-ca protocol=cfssl,url=https://ca,cacert=y.pem --ca-cert x.pem --rotate',
      { body: { CAConfig: { ExternalCAs: [{ CACert: PEM + PEM }] } } },
    ],
    ['--rotate', { body: { CAConfig: { ForceRotate: 1 } } }],
  ],
});

table({
  command: 'swarm leave',
  request: 'POST /swarm/leave',
  rows: [['--force', { query: { force: '1' } }]],
});

table({
  command: 'swarm join-token',
  args: 'manager',
  request: 'POST /swarm/update',
  noRequest: { '--quiet': 'the engine test of join tokens' },
  rows: [['--rotate', { query: { rotateManagerToken: 'true' } }]],
});

table({
  command: 'swarm unlock-key',
  request: 'POST /swarm/update',
  noRequest: { '--quiet': 'the engine test of a locked manager' },
  rows: [['--rotate', { query: { rotateManagerUnlockKey: 'true' } }]],
});

table({
  command: 'node update',
  args: 'n1',
  request: 'POST /nodes/n1/update',
  rows: [
    ['--availability drain', { body: { Availability: 'drain', Role: 'worker' } }],
    ['--label-add a=9', { body: { Labels: { a: '9', b: '2' } } }],
    ['--label-rm a', { body: { Labels: expect.toSatisfy((labels) => Object.keys(labels).join() === 'b') } }],
    ['--role manager', { body: { Role: 'manager', Availability: 'active' } }],
  ],
});

table({
  command: 'node rm',
  args: 'n1',
  request: 'DELETE /nodes/n1',
  rows: [['--force', { query: { force: '1' } }]],
});

table({
  command: 'node ps',
  request: 'GET /tasks',
  noRequest: { '--format': printing, '--quiet': printing, '--no-resolve': printing, '--no-trunc': printing },
  rows: [['--filter name=web', filters({ name: 'web', node: 'n1' })]],
});

for (const noun of ['node', 'secret', 'config']) {
  table({
    command: `${noun} ls`,
    request: `GET /${noun}s`,
    noRequest: { '--format': printing, '--quiet': printing },
    rows: [['--filter label=a=b', filters({ label: 'a=b' })]],
  });
}

const dataRows = [
  ['--label a=b name x.pem', { body: { Name: 'name', Labels: { a: 'b' }, Data: btoa(PEM) } }],
  ['--template-driver golang name x.pem', { body: { Templating: { Name: 'golang' } } }],
];

table({
  command: 'secret create',
  before: writePem,
  request: 'POST /secrets/create',
  rows: [...dataRows, ['--driver vault name', { body: { Driver: { Name: 'vault' } } }]],
});

table({ command: 'config create', before: writePem, request: 'POST /configs/create', rows: dataRows });
