import { describe, expect, test } from 'vitest';
import { onSwarm, service, stack } from './support.ts';

const env = { SET: 'hunter2' };
const warningsOf = async (texts) => (await stack('config', texts, { env, showsHints: true })).stderr;

async function expectOneWarning(texts, warning) {
  const [onTerminal, inPipe] = [
    await stack('config', texts, { env, showsHints: true }),
    await stack('config', texts, { env }),
  ];
  expect(onTerminal.stderr.split('\n')).toEqual([expect.stringContaining(warning), '']);
  expect(onTerminal.stderr).not.toContain('hunter2');
  expect(inPipe).toEqual({ stdout: onTerminal.stdout, stderr: '', exitCode: 0 });
}

describe('a setting that docker silently drops causes a warning, but only on a terminal', () => {
  test.each([
    ['user: ${UNSET:?see the pre-flight script}', '1.yml:4: services.web.user never gets the value of UNSET'],
    ['user: ${SET?a-b}', 'never gets the value of SET, because the "-" further on'],
    ['user: ${SET-a:-b}', 'never gets the value of SET, because the ":-" further on'],
    ['user: $SET-backup', 'has $SET followed by "-"'],
    ['user: ${UNSET:-${SET}}', 'has a variable inside the default of UNSET'],
    ['extra_hosts: [db]', 'services.web.extra_hosts gives no address for db'],
    ['extra_hosts: {db: }', 'services.web.extra_hosts gives no address for db'],
    ['volumes: ["/a:/b:readonly"]', 'services.web.volumes.0 has the option "readonly", which has no effect'],
    ['networks: {a: {ipv4_address: 10.0.0.1}}', 'services.web.networks.a.ipv4_address has no effect'],
    ['ports: [{target: 1, protocol: upd}]', 'is "upd", which is not one of tcp, udp, sctp, so tcp is used'],
  ])('for %s', (lines, warning) => expectOneWarning(service(lines), warning));

  test.each([
    ['ports: ["443:443", "443:443/udp"]', 'user: a', '2.yml:2: services.web.ports loses 443:443/tcp, because'],
    ['ports: ["53:53"]', 'ports: ["53:53/udp"]', '2.yml:4: services.web.ports loses 53:53/tcp, because'],
    ['ports: [80, 81]', 'ports: [82]', 'services.web.ports loses 80/tcp, 81/tcp, because'],
    ['secrets: [{source: k, target: one}, {source: k, target: two}]', 'user: a', 'loses k with the target one'],
    ['configs: [k]', 'configs: [{source: k, target: two}]', 'services.web.configs loses k with the target k'],
    ['volumes: ["/a:/data", "/b:/data"]', 'user: a', 'services.web.volumes loses a mount at /data'],
    ['read_only: true', 'read_only: false', "services.web.read_only keeps the earlier file's value"],
    ['environment: [A=hunter2]', 'environment: [A=]', "services.web.environment.A keeps the earlier file's value"],
    ['command: a', 'command: []', "services.web.command keeps the earlier file's value"],
    ['logging: {driver: a}', 'logging: {options: {k: v}}', 'services.web.logging.options is ignored'],
    ['networks: {a: {aliases: [k]}}', 'networks: {a: {}}', 'services.web.networks.a.aliases is lost'],
    ['healthcheck: {test: a}', 'healthcheck: {test: b}', "has this file's test appended to the earlier one"],
  ])('when %s is merged with %s', (base, override, warning) =>
    expectOneWarning([service(base), service(override)], warning),
  );

  test('when a later file declares a volume again', () =>
    expectOneWarning(['volumes: {a: {driver: nfs}}', 'volumes: {a: }'], '2.yml:1: volumes.a.driver is lost'));
});

describe('there is no warning', () => {
  test.each([
    'user: ${SET:?set it} ${SET:-a-b} ${SET-a?} ${SET}-backup $$SET-a',
    'volumes: ["/a:/b:ro,rshared", "ab:/c:nocopy"]',
    'ports: [{target: 1, protocol: UDP, mode: host}]',
  ])('for %s', async (lines) => expect(await warningsOf(service(lines))).toBe(''));

  test.each([
    ['ports: ["80:1", 90]', 'ports: ["80:2", 90]'],
    ['secrets: [a, b]', 'secrets: [{source: a, mode: 0400}]'],
    ['volumes: ["/a:/data", "/c"]', 'volumes: ["/b:/data"]'],
    ['environment: [A=1, B=1]\ndns: a\ncommand: a', 'environment: [A=2, B]\ndns: b\ncommand: b'],
    ['logging: {driver: a, options: {k: v}}', 'logging: {driver: b}'],
    ['ulimits: {a: {soft: 1, hard: 2}, b: 1}', 'ulimits: {a: 3, b: {soft: 1, hard: 2}}'],
    ['deploy: {replicas: 2}\nlabels: [a=1]', 'deploy: {replicas: 0}\nlabels: [a=]\ntty: false'],
  ])('when %j is overridden by %j', async (base, override) =>
    expect(await warningsOf([service(base), service(override)])).toBe(''),
  );
});

test('a deployment warns of the settings that the engine will not apply', async () => {
  const Labels = { 'com.docker.stack.namespace': 'shop' };
  const routes = { 'GET /networks': [{ Name: 'shop_default', Driver: 'overlay', Labels }] };
  const text = `${service('cap_add: [CHOWN]')}networks: {default: {attachable: true}}`;
  const options = { showsHints: true, headers: { 'api-version': '1.40' } };
  expect((await onSwarm(routes, 'deploy -d --resolve-image never shop', text, options)).stderr).toBe(
    `WARNING: 1.yml:5: networks.default: network shop_default already exists and cannot be changed, so these keys are not applied: attachable
WARNING: 1.yml:2: services.web: this engine ignores all or part of the service's CapabilityAdd
`,
  );
});
