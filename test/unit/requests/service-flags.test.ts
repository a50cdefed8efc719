import { expect } from 'vitest';
import { filters, flagTable, own } from '../../support/flag-table.ts';

const spec = (fields) => ({ body: fields });
const task = (TaskTemplate) => spec({ TaskTemplate });
const container = (ContainerSpec) => task({ ContainerSpec });
const dns = (DNSConfig) => container({ DNSConfig });
const file = (Name) => ({ Name, UID: '0', GID: '0', Mode: 0o444 });
const port = (PublishedPort, TargetPort) => ({ Protocol: 'tcp', PublishedPort, TargetPort, PublishMode: 'ingress' });
const resource = (Kind, Value) => ({ DiscreteResourceSpec: { Kind, Value } });
const spread = (SpreadDescriptor) => ({ Spread: { SpreadDescriptor } });
const DIGEST = `sha256:${'a'.repeat(64)}`;

const lookUps = {
  'GET /networks/front': { Id: 'front-id' },
  'GET /networks/back': { Id: 'back-id' },
  'GET /secrets': [{ ID: 'key-id', Spec: { Name: 'key' } }],
  'GET /configs': [{ ID: 'conf-id', Spec: { Name: 'conf' } }],
  'GET /distribution/nginx:latest/json': { Descriptor: { digest: DIGEST }, Platforms: [] },
};

const waiting = {
  '--detach': 'every row has it; without it, the engine tests wait for services',
  '--quiet': 'the engine test of an update that fails',
};

const rollout = (verb, part) => [
  [`--${verb}-delay 2s`, spec({ [part]: { Delay: 2e9, Parallelism: 1, Monitor: 5e9, Order: 'stop-first' } })],
  [`--${verb}-failure-action continue`, spec({ [part]: { FailureAction: 'continue' } })],
  [`--${verb}-max-failure-ratio 0.25`, spec({ [part]: { MaxFailureRatio: 0.25 } })],
  [`--${verb}-monitor 1m`, spec({ [part]: { Monitor: 60e9 } })],
  [`--${verb}-order start-first`, spec({ [part]: { Order: 'start-first' } })],
  [`--${verb}-parallelism 0`, spec({ [part]: { Parallelism: 0 } })],
];

/** The flags that have the same name in `create` and `update`. */
const shared = [
  ['--cap-add net_admin', container({ CapabilityAdd: ['CAP_NET_ADMIN'] })],
  ['--cap-drop chown', container({ CapabilityDrop: ['CAP_CHOWN'] })],
  ['--credential-spec config://conf', container({ Privileges: { CredentialSpec: { Config: 'conf-id' } } })],
  ['--endpoint-mode dnsrr', spec({ EndpointSpec: { Mode: 'dnsrr' } })],
  [`--entrypoint 'sh -c "a b"'`, container({ Command: ['sh', '-c', 'a b'] })],
  ['--health-cmd true', container({ Healthcheck: { Test: ['CMD-SHELL', 'true'] } })],
  ['--health-interval 2s', container({ Healthcheck: { Interval: 2e9 } })],
  ['--health-retries 2', container({ Healthcheck: { Retries: 2 } })],
  ['--health-start-period 2s', container({ Healthcheck: { StartPeriod: 2e9 } })],
  ['--health-timeout 2s', container({ Healthcheck: { Timeout: 2e9 } })],
  ['--hostname box', container({ Hostname: 'box' })],
  ['--init', container({ Init: true })],
  ['--isolation process', container({ Isolation: 'process' })],
  ['--limit-cpu 1.5', task({ Resources: { Limits: { NanoCPUs: 1.5e9 } } })],
  ['--limit-memory 1m', task({ Resources: { Limits: { MemoryBytes: 2 ** 20 } } })],
  ['--limit-pids 9', task({ Resources: { Limits: { Pids: 9 } } })],
  ['--log-driver local', task({ LogDriver: { Name: 'local' } })],
  ['--log-opt max-file=2 --log-driver local', task({ LogDriver: { Options: { 'max-file': '2' } } })],
  ['--no-healthcheck', container({ Healthcheck: { Test: ['NONE'] } })],
  ['--oom-score-adj -5', container({ OomScoreAdj: -5 })],
  ['--read-only', container({ ReadOnly: true })],
  ['--replicas 0', spec({ Mode: { Replicated: { Replicas: 0 } } })],
  ['--replicas-max-per-node 2', task({ Placement: { MaxReplicas: 2 } })],
  ['--reserve-cpu 0.5', task({ Resources: { Reservations: { NanoCPUs: 5e8 } } })],
  ['--reserve-memory 1k', task({ Resources: { Reservations: { MemoryBytes: 1024 } } })],
  ['--restart-condition none', task({ RestartPolicy: { Condition: 'none', Delay: 5e9 } })],
  ['--restart-delay 0s', task({ RestartPolicy: { Condition: 'any', Delay: 0 } })],
  ['--restart-max-attempts 3', task({ RestartPolicy: { MaxAttempts: 3 } })],
  ['--restart-window 1m', task({ RestartPolicy: { Window: 60e9 } })],
  ['--stop-grace-period 0s', container({ StopGracePeriod: 0 })],
  ['--stop-signal INT', container({ StopSignal: 'INT' })],
  ['--tty', container({ TTY: true })],
  ['--user me:us', container({ User: 'me:us' })],
  ['--with-registry-auth', { headers: { 'x-registry-auth': expect.any(String) } }],
  ['--workdir /app', container({ Dir: '/app' })],
  ...rollout('update', 'UpdateConfig'),
  ...rollout('rollback', 'RollbackConfig'),
];

flagTable({
  command: 'service create',
  args: '-d nginx',
  variants: [{ before: 'echo A=1 >vars', rows: [['--env-file vars -e TZ', container({ Env: ['A=1', 'TZ=UTC'] })]] }],
  routes: { ...lookUps, 'POST /services/create': { ID: 'new' } },
  request: 'POST /services/create',
  noRequest: waiting,
  rows: [
    ...shared,
    ['--config conf', container({ Configs: [{ File: file('conf'), ConfigID: 'conf-id', ConfigName: 'conf' }] })],
    ['--constraint node.role==worker', task({ Placement: { Constraints: ['node.role==worker'] } })],
    ['--container-label a=b', container({ Labels: { a: 'b' } })],
    ['--dns 1.1.1.1', dns({ Nameservers: ['1.1.1.1'] })],
    ['--dns-option ndots:2', dns({ Options: ['ndots:2'] })],
    ['--dns-search example.com', dns({ Search: ['example.com'] })],
    ['--env A=1 -e B=2 -e A=3', container({ Env: ['B=2', 'A=3'] })],
    ['--generic-resource gpu=2', task({ Resources: { Reservations: { GenericResources: [resource('gpu', 2)] } } })],
    ['--group video', container({ Groups: ['video'] })],
    ['--health-start-interval 2s', container({ Healthcheck: { StartInterval: 2e9 } })],
    ['--host db:10.0.0.1', container({ Hosts: ['10.0.0.1 db'] })],
    ['--label a=b', spec({ Labels: { a: 'b' } })],
    ['--max-concurrent 2 --mode replicated-job', spec({ Mode: { ReplicatedJob: { MaxConcurrent: 2 } } })],
    ['--mode global', spec({ Mode: { Global: {} } })],
    ['--mount src=data,dst=/data', container({ Mounts: [{ Type: 'volume', Source: 'data', Target: '/data' }] })],
    ['--name web', spec({ Name: 'web' })],
    ['--network name=front,alias=www', task({ Networks: [{ Target: 'front-id', Aliases: ['www'] }] })],
    ['--no-resolve-image', container({ Image: 'nginx:latest' })],
    ['--placement-pref spread=zone', task({ Placement: { Preferences: [spread('zone')] } })],
    ['--publish 8080:80', spec({ EndpointSpec: { Ports: [port(8080, 80)] } })],
    ['--secret src=key,target=k', container({ Secrets: [{ File: file('k'), SecretID: 'key-id', SecretName: 'key' }] })],
    ['--sysctl net.a=1', container({ Sysctls: { 'net.a': '1' } })],
    ['--ulimit core=1:2', container({ Ulimits: [{ Name: 'core', Soft: 1, Hard: 2 }] })],
  ],
});

/**
 * The existing service has two of everything, "a" and "b", so that a test can check that removing one keeps the other.
 */
const both = (item) => ['a', 'b'].map(item);
const existing = {
  ID: 'web-id',
  Version: { Index: 7 },
  Spec: {
    Labels: { a: '1', b: '2' },
    Mode: { Replicated: { Replicas: 1 } },
    EndpointSpec: { Ports: [port(8080, 80), port(8081, 81)] },
    TaskTemplate: {
      ContainerSpec: {
        Image: 'httpd:2',
        Labels: { a: '1', b: '2' },
        Sysctls: { a: '1', b: '2' },
        Env: ['a=1', 'b=2'],
        Groups: ['a', 'b'],
        Hosts: ['10.0.0.1 a b'],
        DNSConfig: { Nameservers: ['1.1.1.1', '2.2.2.2'], Options: ['a', 'b'], Search: ['a', 'b'] },
        Mounts: both((name) => ({ Type: 'volume', Target: `/${name}` })),
        Secrets: both((name) => ({ File: file(name), SecretID: name, SecretName: name })),
        Configs: both((name) => ({ File: file(name), ConfigID: name, ConfigName: name })),
        Ulimits: ['core', 'nofile'].map((Name) => ({ Name, Soft: 1, Hard: 1 })),
      },
      Networks: [{ Target: 'back-id' }, { Target: 'other-id' }],
      Placement: { Constraints: ['a==1', 'b==1'], Preferences: both(spread) },
      Resources: { Reservations: { GenericResources: both((name) => resource(name, 1)) } },
    },
  },
};
const onlyB = expect.toSatisfy((map) => Object.keys(map).join() === 'b');
const reserved = (GenericResources) => task({ Resources: { Reservations: { GenericResources } } });

const changing = {
  routes: { ...lookUps, 'GET /services/web': existing, 'POST /services/web-id/update': {} },
  request: 'POST /services/web-id/update',
};

flagTable({
  ...changing,
  command: 'service update',
  args: '-d web',
  noRequest: waiting,
  variants: [
    {
      routes: {
        ...changing.routes,
        'GET /services/web': { ...existing, Spec: { ...existing.Spec, Mode: { ReplicatedJob: {} } } },
      },
      rows: [own(['--max-concurrent 2', spec({ Mode: { ReplicatedJob: { MaxConcurrent: 2 } } })])],
    },
  ],
  rows: [
    ...shared,
    ['--args "sleep 9"', container({ Args: ['sleep', '9'] })],
    ['--config-add conf', container({ Configs: [{}, {}, { File: file('conf'), ConfigID: 'conf-id' }] })],
    ['--config-rm a', container({ Configs: [{ ConfigName: 'b' }] })],
    ['--constraint-add c==1', task({ Placement: { Constraints: ['a==1', 'b==1', 'c==1'] } })],
    ['--constraint-rm a==1', task({ Placement: { Constraints: ['b==1'] } })],
    ['--container-label-add a=9', container({ Labels: { a: '9', b: '2' } })],
    ['--container-label-rm a', container({ Labels: onlyB })],
    ['--dns-add 3.3.3.3', dns({ Nameservers: ['1.1.1.1', '2.2.2.2', '3.3.3.3'] })],
    ['--dns-rm 1.1.1.1', dns({ Nameservers: ['2.2.2.2'] })],
    ['--dns-option-add c', dns({ Options: ['a', 'b', 'c'] })],
    ['--dns-option-rm a', dns({ Options: ['b'] })],
    ['--dns-search-add c', dns({ Search: ['a', 'b', 'c'] })],
    ['--dns-search-rm a', dns({ Search: ['b'] })],
    ['--env-add a=9', container({ Env: expect.arrayContaining(['a=9', 'b=2']) })],
    ['--env-rm a', container({ Env: ['b=2'] })],
    ['--force', task({ ForceUpdate: 1 })],
    ['--generic-resource-add a=9', reserved(expect.arrayContaining([resource('a', 9), resource('b', 1)]))],
    ['--generic-resource-rm a', reserved([resource('b', 1)])],
    ['--group-add c', container({ Groups: ['a', 'b', 'c'] })],
    ['--group-rm a', container({ Groups: ['b'] })],
    own(['--health-start-interval 2s', container({ Healthcheck: { StartInterval: 2e9 } })]),
    ['--host-add c:10.0.0.2', container({ Hosts: ['10.0.0.1 a b', '10.0.0.2 c'] })],
    ['--host-rm a', container({ Hosts: ['10.0.0.1 b'] })],
    ['--image nginx', container({ Image: `nginx:latest@${DIGEST}` })],
    ['--label-add a=9', spec({ Labels: { a: '9', b: '2' } })],
    ['--label-rm a', spec({ Labels: onlyB })],
    ['--mount-add src=data,dst=/a', container({ Mounts: [{ Target: '/b' }, { Source: 'data', Target: '/a' }] })],
    ['--mount-rm /a', container({ Mounts: [{ Target: '/b' }] })],
    ['--network-add front', task({ Networks: [{ Target: 'back-id' }, { Target: 'front-id' }, {}] })],
    ['--network-rm back', task({ Networks: [{ Target: 'other-id' }] })],
    ['--no-resolve-image --image nginx', container({ Image: 'nginx:latest' })],
    ['--placement-pref-add spread=c', task({ Placement: { Preferences: ['a', 'b', 'c'].map(spread) } })],
    ['--placement-pref-rm spread=a', task({ Placement: { Preferences: [spread('b')] } })],
    ['--publish-add 9090:90', spec({ EndpointSpec: { Ports: [port(8080, 80), port(8081, 81), port(9090, 90)] } })],
    ['--publish-rm 80', spec({ EndpointSpec: { Ports: [port(8081, 81)] } })],
    ['--rollback', { query: { rollback: 'previous', version: '7' } }],
    ['--secret-add key', container({ Secrets: [{}, {}, { File: file('key'), SecretID: 'key-id' }] })],
    ['--secret-rm a', container({ Secrets: [{ SecretName: 'b' }] })],
    ['--sysctl-add a=9', container({ Sysctls: { a: '9', b: '2' } })],
    ['--sysctl-rm a', container({ Sysctls: onlyB })],
    ['--ulimit-add core=9', container({ Ulimits: [{ Name: 'core', Soft: 9, Hard: 9 }, { Name: 'nofile' }] })],
    ['--ulimit-rm core', container({ Ulimits: [{ Name: 'nofile' }] })],
  ],
});

flagTable({
  ...changing,
  command: 'service rollback',
  noRequest: waiting,
  rows: [['-d web', { query: { rollback: 'previous', version: '7' } }]],
});

flagTable({
  ...changing,
  command: 'service scale',
  noRequest: waiting,
  rows: [['-d web=0', spec({ Mode: { Replicated: { Replicas: 0 } } })]],
});

const printing = 'swarm-output.test.ts';

flagTable({
  command: 'service logs',
  args: '--raw web',
  routes: { 'GET /services/web': existing, 'GET /services/web/logs': Buffer.alloc(0) },
  request: 'GET /services/web/logs',
  noRequest: { '--raw': printing, '--no-resolve': printing, '--no-task-ids': printing, '--no-trunc': printing },
  rows: [
    ['--details', { query: { details: '1' } }],
    ['--follow', { query: { follow: '1' } }],
    ['--since 1700000000', { query: { since: expect.stringMatching(/^1700000000/) } }],
    ['--tail 0', { query: { tail: '0' } }],
    ['--timestamps', { query: { timestamps: '1' } }],
  ],
});

flagTable({
  command: 'service ls',
  routes: { 'GET /services': [] },
  request: 'GET /services',
  noRequest: { '--format': printing, '--quiet': printing },
  rows: [['--filter mode=global', filters({ mode: 'global' })]],
});

flagTable({
  command: 'service ps',
  args: 'web-id',
  routes: { 'GET /services': [existing], 'GET /tasks': [], 'GET /info': { Swarm: { NodeID: 'here' } } },
  request: 'GET /tasks',
  noRequest: { '--format': printing, '--quiet': printing, '--no-resolve': printing, '--no-trunc': printing },
  rows: [['--filter node=self', filters({ node: 'here', service: 'web-id' })]],
});
