import { describe, expect, test } from 'vitest';
import { refusal } from '../../support/fake-engine.ts';
import { onSwarm, service } from './support.ts';

const PINNED = `nginx:latest@sha256:${'a'.repeat(64)}`;
const inStack = { 'com.docker.stack.namespace': 'shop' };
const beside = { 'pin.txt': 'hunter2', 'empty.txt': '' };

/** As the engine keeps the service of `service('')`. */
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
    ['1.yml:4: Compose file contains unsupported options:\n\nextends: Support', service('extends: a')],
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

  test('the node is no manager', async () => {
    const result = await onSwarm({ 'GET /info': { Swarm: {} } }, 'deploy -d shop', service(''));
    expect(result).toMatchObject({ stderr: expect.stringMatching(/^this node is not a swarm manager/), changes: [] });
  });
});

test('an update keeps the count of forced updates, so that tasks go on', async () => {
  const { bodyOf, stdout } = await onSwarm(running, 'deploy -d shop', service(''));
  expect(stdout).toBe('Updating service shop_web (id: web-id)\n');
  expect(bodyOf('POST /services/web-id/update').TaskTemplate.ForceUpdate).toBe(2);
});

test('an update keeps the order of unchanged ports, so that tasks go on', async () => {
  const web = deployed('web');
  web.Spec.EndpointSpec.Ports = ['udp', 'tcp'].map((Protocol) => ({ Protocol, TargetPort: 53, PublishedPort: 53 }));
  const routes = { ...running, 'GET /services': [web] };
  const { bodyOf } = await onSwarm(routes, 'deploy -d shop', service('ports: ["53:53", "53:53/udp"]'));
  expect(bodyOf('POST /services/web-id/update').EndpointSpec).toMatchObject({ Ports: web.Spec.EndpointSpec.Ports });
});

test('a proxy that refuses the questions about taken names does not stop a deployment', async () => {
  const { changes } = await onSwarm({ '*': refusal(403, 'no') }, 'deploy -d shop', service(''));
  expect(changes).toEqual(['POST /networks/create', 'POST /services/create']);
});

test.each([
  ['always', 'nginx', 'nginx:latest@sha256:new'],
  ['changed', 'nginx', PINNED],
  ['changed', 'nginx:2', 'nginx:2@sha256:new'],
  ['never', 'nginx', PINNED],
  ['never', 'nginx:2', 'nginx:2'],
])('--resolve-image %s gives a service of nginx, now of %s, the image %s', async (choice, image, sent) => {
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

  test('tells each change, makes none, and prints no value that may be secret', async () => {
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

  test("takes the engine's defaults and IDs for no change", async () => {
    expect((await dryRun({}, service(''))).stdout).toContain('Would keep service shop_web\n');
  });
});

describe('stack rm', () => {
  test('goes on past a refusal, and fails at the end', async () => {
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
