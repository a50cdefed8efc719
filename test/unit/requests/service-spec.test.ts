import { describe, expect, test } from 'vitest';
import { splitWords } from '../../../src/base/shell.ts';
import { changeServiceSpec, newServiceSpec, serviceFlags } from '../../../src/features/swarm/request/service.ts';
import { evaluate, tokenize } from '../../../src/flags/tokenize.ts';

function read(verb, line) {
  const flags = serviceFlags(verb);
  return evaluate(flags, tokenize(splitWords(line), flags, false).occurrences);
}

const inputsWith = (warnings) => ({ env: {}, idOf: (_, name) => `${name}-id`, warn: (text) => warnings.push(text) });
const created = (line, warnings = []) => newServiceSpec(read('create', line), 'nginx', [], inputsWith(warnings));

/** The service that `before` creates, after an update with `line`. */
function updated(before, line, warnings = []) {
  const spec = created(before);
  changeServiceSpec(read('update', line), spec, inputsWith(warnings));
  return spec;
}

const containerOf = (spec) => spec.TaskTemplate.ContainerSpec;

describe('an update', () => {
  test.each([
    ['', '--image ""', { Image: '' }],
    ['-u me -w /a --hostname h', '-u "" -w "" --hostname ""', { User: '', Dir: '', Hostname: '' }],
    ['--entrypoint a', '--entrypoint "" --args ""', { Command: [], Args: [] }],
    ['--init -t --read-only', '--init=false -t=false --read-only=false', { Init: false, TTY: false, ReadOnly: false }],
    ['--health-cmd a --health-retries 2', '--health-cmd ""', { Healthcheck: { Test: undefined, Retries: 2 } }],
    [
      '--health-cmd a --health-retries 2',
      '--health-retries 0',
      { Healthcheck: { Test: ['CMD-SHELL', 'a'], Retries: 0 } },
    ],
    ['--no-healthcheck', '--no-healthcheck=false', { Healthcheck: { Test: undefined } }],
    ['--credential-spec config://a', '--credential-spec ""', { Privileges: { CredentialSpec: null }, Configs: [] }],
    ['--host a:10.0.0.1 --host a:::1', '--host-rm a:::1', { Hosts: ['10.0.0.1 a'] }],
    ['--host a:10.0.0.1 --host a:::1', '--host-rm a', { Hosts: [] }],
    ['--ulimit core=1', '--ulimit-rm core=9', { Ulimits: [] }],
    ['--cap-drop chown', '--cap-add chown', { CapabilityAdd: [], CapabilityDrop: [] }],
    ['--cap-add chown', '--cap-add reset --cap-drop all', { CapabilityAdd: [], CapabilityDrop: ['ALL'] }],
    ['-e B=1 -e A=1', '--env-add B=2', { Env: ['B=2', 'A=1'] }],
  ])('of a service created with %j applies %s', (before, line, fields) => {
    expect(containerOf(updated(before, line))).toMatchObject(fields);
  });

  test.each([
    ['-e A=1 -l a=1 --container-label a=1', '--env-rm A=1 --label-rm a=1 --container-label-rm a=1'],
    ['--log-driver local --log-opt a=1', '--log-driver "" --force=false'],
    ['--credential-spec config://a', '--config-rm a'],
    ['--host a:10.0.0.1', '--host-rm a:10.0.0.2'],
    ['-p 80:80/udp -p target=81,mode=host', '--publish-rm 80 --publish-rm 81 --publish-add 80:80/udp'],
    ['--group a --constraint a==1', '--group-add a --constraint-add a==1'],
    ['--dns 9.9.9.9 --dns 1.1.1.1 --dns-option a --mount src=b,dst=/b --mount src=a,dst=/a', '--dns-option-add a'],
  ])('of a service created with %j changes nothing when it is given %s', (before, line) => {
    const sortedPorts = (spec) => ({ ...spec, EndpointSpec: new Set(spec.EndpointSpec.Ports) });
    expect(sortedPorts(updated(before, line))).toEqual(sortedPorts(created(before)));
  });

  test.each([
    ['group', 'a', 'a'],
    ['constraint', 'a==1', 'a==1'],
    ['dns', '1.1.1.1', '1.1.1.1'],
    ['mount', 'dst=/a', '/a'],
    ['publish', '80:80', '80'],
    ['generic-resource', 'gpu=1', 'gpu'],
  ])('gives --%s-add priority over the matching -rm flag', (name, item, key) => {
    const added = created(`--${name} ${item}`);
    for (const before of ['', `--${name} ${item}`])
      expect(updated(before, `--${name}-add ${item} --${name}-rm ${key}`)).toEqual(added);
  });

  test("sets a job's replicas and concurrency", () => {
    const { Mode } = updated('--mode replicated-job', '--replicas 5 --max-concurrent 2');
    expect(Mode).toEqual({ ReplicatedJob: { TotalCompletions: 5, MaxConcurrent: 2 } });
  });

  test('warns that --max-concurrent is only for jobs', () => {
    const warnings = [];
    expect(updated('--mode global', '--max-concurrent 2', warnings).Mode).toEqual({ Global: {} });
    expect(warnings).toEqual([expect.stringContaining('--max-concurrent has no effect')]);
  });

  test('moves the networks of an old service to its task', () => {
    const spec = { ...created(''), Networks: [{ Target: 'old-id' }] };
    changeServiceSpec(read('update', '--network-add new'), spec, inputsWith([]));
    expect([spec.Networks, spec.TaskTemplate.Networks]).toEqual([
      undefined,
      [{ Target: 'new-id' }, { Target: 'old-id' }],
    ]);
  });

  test.each([
    ['--mode global', '--replicas 0', 'replicas can only be used with replicated mode'],
    ['', '--generic-resource-rm gpu', 'could not find generic-resource `gpu` to remove it'],
    ['--network a', '--network-add a', 'service is already attached to network a'],
    ['', '--mount-add dst=/a --mount-add dst=/a', 'duplicate mount target'],
    ['', '--no-healthcheck --health-cmd ""', '--no-healthcheck conflicts with --health-* options'],
  ])('of a service created with %j refuses %s', (before, line, message) => {
    expect(() => updated(before, line)).toThrow(message);
  });
});

describe('a new service', () => {
  test.each([
    '--health-cmd "" --health-retries 0 --no-healthcheck=false',
    '--log-driver "" --init=false --mode replicated',
  ])('is the same with %s', (line) => {
    expect(created(line)).toEqual(created(''));
  });

  test('keeps a dropped capability when ALL is added', () => {
    const { CapabilityAdd, CapabilityDrop } = containerOf(created('--cap-add all --cap-add chown --cap-drop chown'));
    expect([CapabilityAdd, CapabilityDrop]).toEqual([['ALL'], ['CAP_CHOWN']]);
  });

  test('warns about network options that apply only to containers', () => {
    const warnings = [];
    expect(created('--network name=a,gw-priority=1', warnings).TaskTemplate.Networks).toEqual([{ Target: 'a-id' }]);
    expect(warnings).toEqual([expect.stringContaining('no effect')]);
  });

  test.each([
    ['--mode ""', 'Unknown mode: , only replicated and global supported'],
    ['--mode global --replicas 0', 'replicas can only be used with replicated or replicated-job mode'],
    ['--mode global --replicas-max-per-node 1', 'replicas-max-per-node can only be used with'],
    ['--max-concurrent 0', 'max-concurrent can only be used with replicated-job mode'],
    ['--mode global-job --update-delay 0s', 'update and rollback configuration is not supported for jobs'],
    [
      '--generic-resource gpu=1 --generic-resource gpu=2',
      "mixed discrete and named resources in expression 'gpu=[1 2]'",
    ],
    ['--generic-resource gpu=first', 'Named Generic Resources is not supported'],
    ['--generic-resource gpu=-1', 'cannot ask for negative resource gpu'],
    ['--secret a --secret src=b,target=a', 'duplicate secret target for b not allowed'],
  ])('refuses %s, although each flag is valid on its own', (line, message) => {
    expect(() => read('create', line)).not.toThrow();
    expect(() => created(line)).toThrow(message);
  });
});

test.each([
  ['--health-timeout -1s', 'duration cannot be negative'],
  ['--generic-resource gpu', 'invalid generic-resource format `gpu` expected `name=value`'],
  ['--update-max-failure-ratio ""', 'strconv.ParseFloat: parsing "": invalid syntax'],
  ['-p target=0', "missing mandatory field 'target'"],
  ['-p target=65536', 'invalid target port (65536): value must be an integer: value out of range'],
  ['-p target=80,mode=x', "invalid publish mode value (x): must be either 'ingress' or 'host'"],
  ['-p target=80,x=1', 'invalid field key: x'],
  ['-p 10.0.0.1:80:80', 'hostip is not supported'],
  ['--config a,b', "invalid field 'a' must be a key=value pair"],
  ['--secret src=a,X=1', 'invalid field in secret request: X'],
  ['--secret target=a', 'source is required'],
  ['--credential-spec a', 'invalid credential spec: value must be prefixed with'],
])('%s is a usage error', (line, message) => {
  expect(() => read('create', line)).toThrow(message);
});

test('only the help of create shows default values', () => {
  const withDefaults = (verb) => Object.values(serviceFlags(verb)).filter(({ defaultText }) => defaultText);
  expect(withDefaults('create').map(({ long }) => long)).toContain('restart-delay');
  expect(withDefaults('update')).toEqual([]);
});
