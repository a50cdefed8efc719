import { describe, expect, test } from 'vitest';
import { refusal } from '../../support/fake-engine.ts';
import { onSwarm, service } from './support.ts';

const PINNED = `nginx:latest@sha256:${'a'.repeat(64)}`;
const inStack = { 'com.docker.stack.namespace': 'shop' };
const beside = { 'pin.txt': 'hunter2', 'empty.txt': '', 'large.txt': 'a'.repeat(512_000) };

/** The service of `service('')`, as the engine stores it. */
const deployed = (name) => ({
  ID: `${name}-id`,
  Version: { Index: 7 },
  Spec: {
    Name: `shop_${name}`,
    Labels: { ...inStack, 'com.docker.stack.image': 'nginx' },
    TaskTemplate: {
      ContainerSpec: { Image: PINNED, Labels: inStack, Privileges: { CredentialSpec: null }, Isolation: 'default' },
      Resources: {},
      Placement: { Platforms: [{ OS: 'linux' }] },
      Networks: [{ Target: 'n1', Aliases: [name] }],
      ForceUpdate: 2,
      Runtime: 'container',
    },
    Mode: { Replicated: { Replicas: 1 } },
    EndpointSpec: { Mode: 'vip' },
  },
});
const running = {
  'GET /services': [deployed('web'), deployed('old')],
  'GET /networks': [{ Id: 'n1', Name: 'shop_default' }],
  'GET /networks/n1': { Id: 'n1', Name: 'shop_default' },
  'POST /services/web-id/update': {},
  'DELETE /services/old-id': {},
};
const stored = (Name, Data) => ({ ID: 'd1', Version: { Index: 3 }, Spec: { Name, Labels: inStack, Data } });

describe('nothing is changed, not even by --prune, when', () => {
  const other = (lines) => `${service('')}  new:\n    ${lines}\n`;
  test.each([
    ['1.yml:5: services.new: invalid image reference for service new: no image specified', other('user: a')],
    ['services.new.image: invalid image reference for service new: invalid reference format', other('image: "a:"')],
    ['1.yml:4: services.web.networks.0: service web: undefined network "a"', service('networks: [a]')],
    ['1.yml:6: services.web.volumes.1: service web: undefined volume "ab"', service('volumes:\n- /a\n- ab:/b')],
    ['services.web.secrets.0: service web: undefined secret "a"', service('secrets: [a]')],
    ['2.yml:4: services.web.configs: service web: undefined config "a"', [service(''), service('configs: [a]')]],
    ['service web: secret not found: a', `${service('secrets: [a]')}secrets: {a: {external: true}}`],
    ['duplicate secret target for shop_a not allowed', `${service('secrets: [a, a]')}secrets: {a: {file: pin.txt}}`],
    ['1.yml:5: secrets.a.file: open no.txt: no such file or directory', `${service('')}secrets: {a: {file: no.txt}}`],
    ['failed to create secret shop_a: the file is empty', `${service('')}secrets: {a: {file: empty.txt}}`],
    ['failed to update config shop_sign: only updates to Labels', `${service('')}configs: {sign: {file: pin.txt}}`],
    [
      'networks.a: network "a" is declared as external, but could not be found',
      `${service('networks: [a]')}networks: {a: {external: true}}`,
    ],
    [
      'not in the right scope: "local" instead of "swarm"',
      `${service('networks: [lan]')}networks: {lan: {external: true}}`,
    ],
    ['network with name lan already exists outside the stack', `${service('networks: [a]')}networks: {a: {name: lan}}`],
    ['services.web.deploy.mode: service web: Unknown mode: all', service('deploy: {mode: all}')],
    ['replicas can only be used with replicated', service('deploy: {mode: global, replicas: 1}')],
    ['service mode change is not allowed', service('deploy: {mode: global}')],
    ['condition: service web: "always" is not one of', service('deploy: {restart_policy: {condition: always}}')],
    ['limits.cpus: service web: failed to parse a', service('deploy: {resources: {limits: {cpus: a}}}')],
    ['unknown restart policy: often', service('restart: often')],
    ["test and disable can't be set at the same time", service('healthcheck: {test: a, disable: true}')],
    ['bind options are incompatible with type volume', service('volumes: ["ab:/b:shared"]')],
    ['cannot specify both "File" and "Registry"', service('credential_spec: {file: a, registry: b}')],
    ['failed to create service shop_a.b: name must be valid', 'services: {a.b: {image: a}}'],
    ['failed to create service shop_taken: name conflicts', 'services: {taken: {image: a}}'],
    ['"on_failure" is not one of', service('deploy: {restart_policy: {condition: on_failure}}')],
    ['"Any" is not one of', service('deploy: {restart_policy: {condition: Any}}')],
    ['restart_policy.delay: service web: the duration cannot be', service('deploy: {restart_policy: {delay: -1s}}')],
    ['update_config.monitor: service web: the duration cannot be', service('deploy: {update_config: {monitor: -1s}}')],
    ['the ratio must be between 0 and 1', service('deploy: {update_config: {max_failure_ratio: 20}}')],
    ['Jobs may not have an update config', other('image: a\n    deploy: {mode: global-job, update_config: {}}')],
    ['constraints.1: service web: constraint expected', service('deploy: {placement: {constraints: [ab==c, ab=c]}}')],
    ["key 'node role' is invalid", service('deploy: {placement: {constraints: [node role == a]}}')],
    [`value '"a"' is invalid`, service(`deploy: {placement: {constraints: ['node.role != "a"']}}`)],
    ['limits.memory: service web: invalid memory value 512', service('deploy: {resources: {limits: {memory: "512"}}}')],
    ['invalid cpu value 0.0001', service('deploy: {resources: {reservations: {cpus: "0.0001"}}}')],
    ['healthcheck.timeout: service web: the duration cannot be less than 1ms', service('healthcheck: {timeout: 5us}')],
    [
      'duplicate published ports provided: 75/tcp',
      service('ports: ["75:80", {published: 75, target: 81, mode: host}]'),
    ],
    ["port published with ingress mode can't be used", service('ports: [80]\ndeploy: {endpoint_mode: DNSRR}')],
    [
      "services.new.ports: service new: port '75' is already in use by service 'shop_web'",
      `${service('ports: ["75:80"]')}  new: {image: a, ports: [{published: 75, target: 1, mode: host}]}`,
    ],
    ['volumes.1: service web: duplicate mount point: /data', service('volumes: ["./a:/data", "./b:/data"]')],
    ['a swarm cannot mount an image', service('volumes: [{type: image, source: a, target: /a}]')],
    ['"both" is not one of', service('volumes: [{type: bind, source: /a, target: /a, bind: {propagation: both}}]')],
    ['environment.A: service web: the value of A is not a valid template', service('environment: {A: "{{.Name}}"}')],
    ['the host name is not a valid template', service('hostname: "{{upper .Node.ID}}"')],
    ["the mount's target is not a valid template", service('volumes: ["/{{.Task"]')],
    ['is not a valid repository/tag', `services: {web: {image: ${'a'.repeat(64)}}}`],
    ['failed to create network a.b: name must be valid', `${service('networks: [a]')}networks: {a: {name: a.b}}`],
    ['bridge driver cannot be used with services', `${service('networks: [a]')}networks: {a: {driver: bridge}}`],
    ['invalid CIDR address: a', `${service('networks: [a]')}networks: {a: {ipam: {config: [{subnet: a}]}}}`],
    ['failed to create secret shop_a_: invalid name', `${service('')}secrets: {a_: {file: pin.txt}}`],
    ['secret data must be less than 512000 bytes', `${service('')}secrets: {a: {file: large.txt}}`],
    ['1.yml:4: Compose file contains unsupported options:\n\nextends: A stack cannot', service('extends: a')],
  ])('%s', async (message, texts) => {
    const routes = {
      ...running,
      'GET /networks/lan': { Name: 'lan', Scope: 'local' },
      'GET /configs/shop_sign': stored('shop_sign', 'b2xk'),
      'GET /services/shop_taken': { Spec: { Name: 'shop_taken' } },
    };
    const result = await onSwarm(routes, 'deploy -d --prune shop', texts, { beside });
    expect(result).toMatchObject({ stdout: '', stderr: expect.stringContaining(message), exitCode: 1, changes: [] });
  });

  test("the engine refuses a secret's new value", async () => {
    const routes = {
      ...running,
      'GET /secrets/shop_pin': stored('shop_pin'),
      'POST /secrets/d1/update': refusal(400, 'only updates to Labels are allowed'),
    };
    const { stderr, changes } = await onSwarm(routes, 'deploy -d --prune shop', 'secrets: {pin: {file: pin.txt}}', {
      beside,
    });
    expect(stderr).toBe(
      'failed to update secret shop_pin: Error response from daemon: only updates to Labels are allowed\n',
    );
    expect(changes).toEqual(['POST /secrets/d1/update']);
  });

  test('a service that is not removed already publishes the port', async () => {
    const old = deployed('old');
    old.Spec.EndpointSpec.Ports = [{ TargetPort: 80, PublishedPort: 75 }];
    const deploy = (words) => onSwarm({ ...running, 'GET /services': [old] }, words, service('ports: ["75:80"]'));
    expect(await deploy('deploy -d shop')).toMatchObject({
      stderr: "1.yml:4: services.web.ports: service web: port '75' is already in use by service 'shop_old'\n",
      changes: [],
    });
    expect((await deploy('deploy -d --prune shop')).exitCode).toBe(0);
  });

  test('a variable is a broken template, and the error does not show its value', async () => {
    const { stderr, changes } = await onSwarm(running, 'deploy -d shop', service('environment: {A: "a{{hunter2}}"}'));
    expect(stderr).toContain('the value of A is not a valid template');
    expect([stderr.includes('hunter2'), changes]).toEqual([false, []]);
  });

  test('the node is not a manager', async () => {
    const result = await onSwarm({ 'GET /info': { Swarm: {} } }, 'deploy -d shop', service(''));
    expect(result).toMatchObject({ stderr: expect.stringMatching(/^this node is not a swarm manager/), changes: [] });
  });
});

test('an update keeps the ForceUpdate counter, so that the tasks are not restarted', async () => {
  const { bodyOf, stdout } = await onSwarm(running, 'deploy -d shop', service(''));
  expect(stdout).toBe('Updating service shop_web (id: web-id)\n');
  expect(bodyOf('POST /services/web-id/update').TaskTemplate.ForceUpdate).toBe(2);
});

test.each([
  'ports: ["53:53", "53:53/udp", 80, 81]',
  'ports: [{target: 80, published: 80, mode: host}]\ndeploy: {endpoint_mode: dnsrr}',
  'deploy: {placement: {constraints: ["node.labels.a-b != x/y z*", "node.role==manager"]}}',
  'deploy: {rollback_config: {delay: -1s}, resources: {limits: {memory: 4M, cpus: "0.001"}}}',
  `environment: {A: '{{.Task.Slot}} {{index .Service.Labels "a"}} {{join "-" .Node.ID "b"}} {{"{{"}} }}'}`,
  'labels: {a: "{{not a template"}',
])('the checks accept %j, as the engine does', async (lines) => {
  expect(await onSwarm({}, 'deploy -d shop', service(lines))).toMatchObject({ stderr: '', exitCode: 0 });
});

describe('the order of lists', () => {
  const lines = 'ports: ["53:53", "53:53/udp"]\nsecrets: [{source: a, target: one}, {source: a, target: two}]';
  async function redeploy(more) {
    const web = deployed('web');
    web.Spec.EndpointSpec.Ports = ['udp', 'tcp'].map((Protocol) => ({ Protocol, TargetPort: 53, PublishedPort: 53 }));
    web.Spec.TaskTemplate.ContainerSpec.Secrets = ['two', 'one'].map((Name) => ({
      File: { Name, UID: '0', GID: '0', Mode: 0o444 },
      SecretID: 'd1',
      SecretName: 'a',
    }));
    const routes = { ...running, 'GET /services': [web], 'GET /secrets': [stored('a')] };
    const text = `${service(lines + more)}secrets: {a: {external: true}}`;
    const { bodyOf } = await onSwarm(routes, 'deploy -d --resolve-image never shop', text);
    const { EndpointSpec, TaskTemplate } = bodyOf('POST /services/web-id/update');
    return [
      ...EndpointSpec.Ports.map(({ Protocol }) => Protocol),
      ...TaskTemplate.ContainerSpec.Secrets.map(({ File }) => File.Name),
    ];
  }

  test('stays as it was deployed, so that the tasks keep running', async () => {
    expect(await redeploy('\ndeploy: {replicas: 2}')).toEqual(['udp', 'tcp', 'two', 'one']);
  });

  test("changes to docker's order when the tasks restart anyway", async () => {
    expect(await redeploy('\nuser: me')).toEqual(['tcp', 'udp', 'one', 'two']);
  });
});

test('an image that is not looked up keeps its platforms', async () => {
  const { bodyOf } = await onSwarm(running, 'deploy -d --resolve-image changed shop', service(''));
  expect(bodyOf('POST /services/web-id/update').TaskTemplate.Placement.Platforms).toEqual([{ OS: 'linux' }]);
});

test('a deployment continues if a proxy refuses the checks for name conflicts', async () => {
  const { changes } = await onSwarm({ '*': refusal(403, 'no') }, 'deploy -d shop', service(''));
  expect(changes).toEqual(['POST /networks/create', 'POST /services/create']);
});

test.each([
  ['always', 'nginx', 'nginx:latest@sha256:new'],
  ['changed', 'nginx', PINNED],
  ['changed', 'nginx:2', 'nginx:2@sha256:new'],
  ['never', 'nginx', PINNED],
  ['never', 'nginx:2', 'nginx:2'],
])('with --resolve-image %s, changing the image from nginx to %s sends %s', async (choice, image, sent) => {
  const routes = { ...running, '*': { Descriptor: { digest: 'sha256:new' } } };
  const { bodyOf } = await onSwarm(
    routes,
    `deploy -d --resolve-image ${choice} shop`,
    `services: {web: {image: "${image}"}}`,
  );
  expect(bodyOf('POST /services/web-id/update').TaskTemplate.ContainerSpec.Image).toBe(sent);
});

test('before API 1.29, networks go in the service and not in its task', async () => {
  const { bodyOf } = await onSwarm({}, 'deploy -d shop', service(''), { headers: { 'api-version': '1.28' } });
  const { Networks, TaskTemplate } = bodyOf('POST /services/create');
  expect([Networks, TaskTemplate.Networks]).toEqual([[{ Target: 'shop_default', Aliases: ['web'] }], undefined]);
});

describe('--dry-run', () => {
  const dryRun = (routes, text) =>
    onSwarm({ ...running, ...routes }, 'deploy --dry-run --prune --resolve-image changed shop', text, {
      beside,
    });

  test('lists each change without making it, and prints no value that may be secret', async () => {
    const web = 'environment: [PASSWORD=hunter2]\nlabels: [bare]\ndeploy: {replicas: 0}\nsecrets: [pin, key]';
    const rest = `  db: {image: a, networks: [back]}\nnetworks: {back: }\nsecrets: {pin: {file: pin.txt}, key: {file: pin.txt}}`;
    expect(await dryRun({ 'GET /secrets/shop_key': stored('shop_key') }, service(web) + rest)).toMatchObject({
      stdout: `Would remove service shop_old
Would create network shop_back
Would create secret shop_pin
Would keep secret shop_key (its value cannot be compared)
Would update service shop_web: Env, Labels, Replicas (1 -> 0), Secrets
Would create service shop_db
`,
      stderr: '',
      changes: [],
    });
  });

  test("does not report the engine's defaults and IDs as changes", async () => {
    expect((await dryRun({}, service(''))).stdout).toContain('Would keep service shop_web\n');
  });

  const previewOf = async (lines, change = () => {}, options = {}) => {
    const web = deployed('web');
    change(web.Spec, web);
    const routes = { ...running, 'GET /services': [web] };
    return (await onSwarm(routes, 'deploy --dry-run --resolve-image never shop', service(lines), options)).stdout;
  };

  test.each([
    ['', 'Would run job shop_web again\n'],
    ['\nuser: me', 'Would update service shop_web: User (the job would run again)\n'],
  ])('says that a job would run again (%j)', async (more, line) => {
    const asJob = (spec) => Object.assign(spec, { Mode: { ReplicatedJob: { MaxConcurrent: 1, TotalCompletions: 1 } } });
    expect(await previewOf(`deploy: {mode: replicated-job}${more}`, asJob)).toBe(line);
  });

  test('says that a paused update would be resumed', async () => {
    const paused = (_, web) => Object.assign(web, { UpdateStatus: { State: 'paused' } });
    expect(await previewOf('', paused)).toBe('Would resume the paused update of service shop_web\n');
  });

  test.each([
    ['logging: {}', 'LogDriver'],
    ['deploy: {restart_policy: {}}', 'RestartPolicy'],
    ['deploy: {resources: {limits: {}}}', 'Resources'],
  ])('reports %s, since an empty object restarts the tasks', async (lines, field) => {
    expect(await previewOf(lines)).toBe(`Would update service shop_web: ${field}\n`);
  });

  test('leaves out the fields that the engine does not store', async () => {
    const lines = 'isolation: other\nvolumes: [{type: bind, source: /a, target: /b, consistency: cached, bind: {}}]';
    const mounted = (spec) =>
      Object.assign(spec.TaskTemplate.ContainerSpec, { Mounts: [{ Type: 'bind', Source: '/a', Target: '/b' }] });
    expect(await previewOf(lines, mounted)).toBe('Would keep service shop_web\n');
  });

  test.each([
    ['1.40', 'Would keep service shop_web\n'],
    ['1.41', 'Would update service shop_web: CapabilityAdd, Ulimits\n'],
  ])('compares only the fields that API %s stores', async (version, line) => {
    const options = { headers: { 'api-version': version } };
    expect(await previewOf('cap_add: [CHOWN]\nulimits: {nproc: 5}', undefined, options)).toBe(line);
  });
});

describe('stack rm', () => {
  test('continues after a refusal, and fails at the end', async () => {
    const routes = { ...running, 'DELETE /services/old-id': refusal(500, 'no'), '*': {} };
    expect(await onSwarm(routes, 'rm shop')).toMatchObject({
      stdout: 'Removing service shop_old\nRemoving service shop_web\nRemoving network shop_default\n',
      stderr:
        'Failed to remove service old-id: Error response from daemon: no\nfailed to remove some resources from stack: shop\n',
      exitCode: 1,
    });
  });

  test('with --detach=false waits until every task has ended', async () => {
    const rounds = [
      ['shutdown', 'running'],
      ['shutdown', 'failed'],
    ];
    const tasks = (response) => response.end(JSON.stringify(rounds.shift().map((State) => ({ Status: { State } }))));
    const { exitCode } = await onSwarm({ ...running, 'GET /tasks': tasks, '*': {} }, 'rm --detach=false shop');
    expect([exitCode, rounds]).toEqual([0, []]);
  });

  test('checks every name before it removes a stack', async () => {
    const result = await onSwarm(running, "rm shop ''");
    expect(result).toMatchObject({ stderr: `invalid stack name: "''"\n`, exitCode: 1, changes: [] });
  });
});
