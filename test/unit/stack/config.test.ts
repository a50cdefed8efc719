import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { shell } from '../../support/shell.ts';
import { service, stack } from './support.ts';

const env = { HOME: '/home/me', FULL: 'x', EMPTY: '', THREE: '3', YES: 'yes' };
const config = (texts, options) => stack('config', texts, { env, ...options });
const webOf = async (texts, options) => parse((await config(texts, options)).stdout).services.web;

describe('a YAML value is read and printed as docker does', () => {
  test.each([
    ['yes', '"yes"'],
    ['22:22', '"22:22"'],
    ['0440', '288'],
    ['089', '89'],
    ['1_000', '1000'],
    ['1.10', '1.1'],
    ['1e6', '1e+06'],
    ['18446744073709551615', '18446744073709551615'],
    ['2001-2-3', '2001-02-03T00:00:00Z'],
    ['2001-02-30', '2001-02-30'],
    ['~', 'null'],
    ['!!str 1', '"1"'],
    ['""', '""'],
    ['"a: b"', "'a: b'"],
    ['"*a"', "'*a'"],
    ['"it\\\'s"', "it's"],
    ['"a\\tb"', '"a\\tb"'],
    ['é😀', '"é\\U0001F600"'],
    ['"a\\nb"', '|-\n  a\n  b'],
    ['" a\\n\\n"', '|2+\n   a\n'],
    ['"a \\nb"', '"a \\nb"'],
    ['|\n  no line break ends the file', 'no line break ends the file'],
    ['"not\nindented"', 'not indented'],
  ])('%j', async (written, printed) => {
    expect((await config(`x-a: ${written}`)).stdout).toBe(`version: "3.13"\nservices: {}\nx-a: ${printed}\n`);
  });

  test('keys are sorted in natural order, with letters after other characters', async () => {
    const { stdout } = await config('x-a: {ab: 1, a10: 1, a_b: 1, a9: 1, B: 1}');
    expect(stdout.match(/(?<=^ {2})\w+/gm)).toEqual(['B', 'a_b', 'a9', 'a10', 'ab']);
  });

  test('the lines of a list in brackets need no indentation', async () => {
    expect((await webOf(service('command: [\n"a ]", # it\'s ]\nb\n]'))).command).toEqual(['a ]', 'b']);
  });

  test('a file with a thousand unindented lists and strings is read completely', async () => {
    const entry = (at) =>
      `  k${at}:\n    a: [\n    "x", {b: 1,\nc: 2}\n    ] # ]\n    d: "one\n    two"\n    e: |\n      [\n`;
    const { stdout } = await config(`x-a:\n${Array.from({ length: 500 }, (_, at) => entry(at)).join('')}`);
    const expected = { a: ['x', { b: 1, c: 2 }], d: 'one two', e: '[\n' };
    expect(Object.values(parse(stdout)['x-a'])).toEqual(Array(500).fill(expected));
  });

  test("a mapping's own keys override merged keys, and the first merged mapping overrides later ones", async () => {
    const { stdout } = await config('x-a: &a {k: a, l: a}\nx-b: &b {l: b, m: b}\nx-c: {k: c, <<: [*a, *b]}');
    expect(parse(stdout)['x-c']).toEqual({ k: 'c', l: 'a', m: 'b' });
  });

  test.each([
    ['a byte-order mark and CRLF', Buffer.from('\ufeffx-a: |\r\n  é\r\n')],
    ['UTF-16', Buffer.from('\ufeffx-a: |\r\n  é\r\n', 'utf16le')],
    ['a second document', 'x-a: "é\\n"\n---\nx-a: ['],
  ])('a file with %s is read', async (_, bytes) => {
    expect(parse((await config(bytes)).stdout)['x-a']).toBe('é\n');
  });
});

describe('interpolation', () => {
  test.each([
    ['$FULL ${FULL}y $$FULL', 'x xy $FULL'],
    ['[${UNSET}]', '[]'],
    ['${UNSET-a} [${EMPTY-a}] ${EMPTY:-a} ${FULL:-a}', 'a [] a x'],
    ['[${EMPTY?why}]', '[]'],
    ['$FULL-rest', 'x'],
    ['^a$ $FULL', '^a x'],
    ['${constructor-none}', 'none'],
  ])('%s', async (written, result) => {
    expect((await webOf(service(`user: "${written}"`))).user).toBe(result);
  });

  test('a variable may provide a number or a boolean', async () => {
    const web = await webOf(service('tty: $YES\nulimits: {nproc: $THREE}'));
    expect(web).toMatchObject({ tty: true, ulimits: { nproc: 3 } });
  });

  test('--skip-interpolation does not replace variables', async () => {
    const { stdout } = await stack('config --skip-interpolation', service('user: ${UNSET?who} $$'));
    expect(stdout).toContain('user: ${UNSET?who} $$\n');
  });
});

describe('short forms', () => {
  test.each([
    ['ab', { type: 'volume', target: 'ab' }],
    ['~/a:/b:z', { type: 'bind', source: '/home/me/a', target: '/b' }],
    ['./a/:/b:ro,rw', { type: 'bind', source: '/here/a', target: '/b' }],
    ['C:\\a:D:\\b:ro', { type: 'bind', source: 'C:\\a', target: 'D:\\b', read_only: true }],
  ])('the volume %s is expanded', async (written, mount) => {
    expect((await webOf(service(`volumes: ['${written}']`))).volumes).toEqual([mount]);
  });

  test("a port's address is dropped, with a warning", async () => {
    const { stdout, stderr } = await config(service('ports: ["127.0.0.1:81:80"]'));
    expect(parse(stdout).services.web.ports).toEqual([{ mode: 'ingress', target: 80, published: 81, protocol: 'tcp' }]);
    expect(stderr).toBe("WARNING: ignoring IP-address (127.0.0.1:81:80/tcp) service will listen on '0.0.0.0'\n");
  });

  test("a variable that is empty or has no value is taken from the caller's environment", async () => {
    const beside = { 'a.env': '\ufeffTHREE=\r\nUNSET\r\nQUOTED="a"\r\n' };
    const { environment } = await webOf(service('env_file: a.env\nenvironment: [FULL, YES=, NONE]'), { beside });
    expect(environment).toEqual({ THREE: '3', QUOTED: '"a"', FULL: 'x', YES: 'yes', NONE: null });
  });
});

describe('a later file', () => {
  const ingress = (target, published) => ({ mode: 'ingress', target, published, protocol: 'tcp' });
  test.each([
    ['command: a b', 'command: c', ['c']],
    ['dns: a', 'dns: [b]', ['a', 'b']],
    ['tty: true', 'tty: false', true],
    ['deploy: {replicas: 2, mode: replicated}', 'deploy: {replicas: 0}', { mode: 'replicated', replicas: 0 }],
    ['environment: [A=1, B=1]', 'environment: [A=, B=2]', { A: '1', B: '2' }],
    ['labels: [a=1, b=1]', 'labels: [a=]', { a: '', b: '1' }],
    ['ports: ["82:1", "81:1"]', 'ports: ["82:2"]', [ingress(1, 81), ingress(2, 82)]],
    ['secrets: [b, a]', 'user: me', [{ source: 'a' }, { source: 'b' }]],
    ['logging: {driver: a, options: {k: v}}', 'logging: {driver: b}', { driver: 'b' }],
    ['networks: {a: {aliases: [k]}}', 'networks: {a: {aliases: [l]}, b: }', { a: { aliases: ['l'] }, b: null }],
    ['x-a: {k: [1], l: 1}', 'x-a: {k: [2]}', { k: [1, 2], l: 1 }],
  ])('merges %s with %s', async (base, override, merged) => {
    expect((await webOf([service(base), service(override)]))[base.split(':')[0]]).toEqual(merged);
  });

  test('replaces a volume completely, and does not add top-level extensions', async () => {
    const { stdout } = await config(['volumes: {a: {driver: b}}\nx-a: 1', 'volumes: {a: {name: c}}\nx-b: 2']);
    expect(parse(stdout)).toEqual({ version: '3.13', services: {}, volumes: { a: { name: 'c' } }, 'x-a': 1 });
  });
});

describe('an error names the file, the line and the key', () => {
  const laughs = [...'abcdefgh'].map((name, at) => `x-${name}: &${at + 1} [${`*${at}, `.repeat(9)}]`).join('\n');
  test.each(
    [
      [service('imagee: a'), '1.yml:4: services.web Additional property imagee is not allowed (did you mean image?)'],
      [
        `version: "3.6"\n${service('init: true')}`,
        '1.yml:5: services.web Additional property init is not allowed (it needs version 3.7 or later)',
      ],
      [
        `version: "3.1"\n${service('ports: [{}]')}`,
        '1.yml:5: services.web.ports.0 must not be a mapping (it needs version 3.2 or later)',
      ],
      [service('environment:\n  A: true'), '1.yml:5: services.web.environment.A must be a string, number or null'],
      [service('tty: yes'), '1.yml:4: services.web.tty must be a boolean'],
      [
        service('ports:\n- 80\n- a'),
        "1.yml:6: services.web.ports.1 Does not match format 'ports': invalid containerPort: a",
      ],
      [service('dns:\n- a\n- a'), '1.yml:6: services.web.dns array items[0,1] must be unique'],
      [service('volumes: [{}]'), '1.yml:4: services.web.volumes.0 type is required'],
      [
        service('volumes: ["ab::c"]'),
        '1.yml:4: services.web.volumes.0: invalid spec: ab::c: empty section between colons',
      ],
      [service('deploy: {replicas: -1}'), '1.yml:4: services.web.deploy.replicas must be greater than or equal to 0'],
      [service('env_file: [a.env]'), '1.yml:4: services.web.env_file.0: open a.env: no such file or directory'],
      [
        service('user: ${EMPTY:?who}'),
        '1.yml:4: invalid interpolation format for services.web.user: "required variable EMPTY is missing a value: who"',
      ],
      [
        service('tty: $FULL'),
        '1.yml:4: error while interpolating services.web.tty: failed to cast to expected type: invalid boolean: x',
      ],
      [service('mem_limit: 1g'), '1.yml:4: Configuration contains forbidden properties:\n\nmem_limit: A swarm limits'],
      [service('image: b'), '1.yml:4: yaml: mapping key "image" already defined at line 3'],
      [service('labels: {1: a}'), '1.yml:4: services.web.labels has a key that is not a string'],
      [
        'volumes:\n  a: {external: true, driver: b}',
        '1.yml:2: volumes.a: conflicting parameters "external" and "driver"',
      ],
      ['version: "2.4"', '1.yml:1: unsupported Compose file version: 2.4'],
      ['version: 3.8', '1.yml:1: version must be a string'],
      [['version: "3.8"', '\nversion: "3.7"'], '2.yml:2: version mismatched between two composefiles : 3.8 and 3.7'],
      ['', '1.yml:1: top-level object must be a mapping'],
      ['a:\n\tb: 1', '1.yml:2: yaml: Tabs are not allowed as indentation'],
      ['x-a: *b', "1.yml:1: yaml: unknown anchor 'b' referenced"],
      ['x-a: &a [*a]', "1.yml:1: yaml: anchor 'a' value contains itself"],
      [`x-0: &0 ha\n${laughs}`, 'yaml: document contains excessive aliasing'],
      [`x-a: ${'['.repeat(20_000)}`, '1.yml:1: yaml: values are nested deeper than 200 levels'],
      [`#${' '.repeat(4 << 20)}`, '1.yml is larger than the limit of 4 MiB'],
    ].map(([texts, message]) => [message, texts]),
  )('%s', async (message, texts) => {
    expect(await config(texts)).toEqual({ stdout: '', stderr: expect.stringContaining(message), exitCode: 1 });
  });
});

test('paths in a file on stdin are relative to the working directory', async () => {
  const output = await shell(`echo 'secrets: {a: {file: b}}' | docker stack config -c - | sed "s|$PWD|/here|"`);
  expect(output).toContain('file: /here/b\n');
});
