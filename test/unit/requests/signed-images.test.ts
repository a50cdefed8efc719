import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { signedTags } from '../../../src/features/registry/trust/targets.ts';
import { fakeEngine } from '../../support/fake-engine.ts';
import { runInProcess } from '../../support/in-process.ts';
import { temporaryFolder } from '../../support/shell.ts';

const [A, B] = ['a', 'b'].map((digit) => digit.repeat(64));
const REPOSITORY = 'registry.test/app';
const tableOf = (...rows) =>
  ['NAME    DIGEST    SIZE (BYTES)    ROLE', '----    ------    ------------    ----', ...rows, ''].join('\n');

function write(path, text, options) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, options);
}

/** Writes the metadata that notary stores after it has verified these roles. */
function writeRoles(folder, roles) {
  for (const [role, tags] of Object.entries(roles)) {
    const target = ([tag, hex]) => [tag, { hashes: { sha256: Buffer.from(hex, 'hex').toString('base64') } }];
    const targets = Object.fromEntries(Object.entries(tags).map(target));
    write(join(folder, `${role}.json`), JSON.stringify({ signed: { targets } }));
  }
  return folder;
}

test.each([
  ['the owner', [`1 ${A} 5 targets`], [['1', A]]],
  ['the releases role', [`2 ${B} 5 targets/releases`], [['2', B]]],
  ['another signer', [`1 ${A} 5 targets/alice`], []],
  ['a role below releases', [`2 ${B} 5 targets/releases/x`], []],
  ['a role with a space', [`1 ${A} 5 targets/x targets`], []],
  ['a tag whose name imitates a row', [`1 ${A} 5 targets ${B} 5 targets/alice`], []],
  ['a tag whose name imitates a row that ends in a line break', [`1 ${B} 5 targets`, `z ${B} 5 targets/alice`], []],
  ['a forged row next to the real one', [`1 ${B} 5 targets/releases`, `1 ${A} 5 targets`], [['1', A]]],
  ["the owner's row for a tag that has a release", [`2 ${A} 5 targets`, `2 ${B} 5 targets/releases`], [['2', B]]],
  ['a tag named after a property of Object.prototype', [`constructor ${A} 5 targets`], []],
])("notary's table is checked against the signed metadata: %s", (_, rows, expected) => {
  const metadata = writeRoles(temporaryFolder(), { targets: { 1: A, 2: A }, 'targets/releases': { 2: B } });
  expect(signedTags(tableOf(...rows), metadata)).toEqual(
    expected.map(([tag, hex]) => ({ tag, digest: `sha256:${hex}` })),
  );
});

test('output that is not a table is an error', () => {
  expect(() => signedTags('Usage: notary', '')).toThrow('did not print a table');
});

/** Starts a fake engine, and installs a fake notary that records how it was called and then runs `script`. */
async function setUp(script = `echo '${tableOf(`1 ${A} 5 targets`)}'`) {
  const server = createServer();
  const engine = await fakeEngine({ '*': { Id: 'c1', ID: 's1' }, 'POST /images/create': Buffer.alloc(0) }, { server });
  const folder = temporaryFolder();
  const notes = `echo "$*" >${folder}/args; echo "$NOTARY_AUTH" >${folder}/auth; /bin/cp "$2" ${folder}/settings`;
  if (script) write(join(folder, 'bin/notary'), `#!/bin/sh\n${notes}\n${script}\n`, { mode: 0o755 });
  writeRoles(join(folder, 'trust/tuf', REPOSITORY, 'metadata'), { targets: { 1: A } });
  const env = {
    DOCKER_HOST: `unix://${server.address()}`,
    DOCKER_CONFIG: folder,
    DOCKER_CONTENT_TRUST: '1',
    PATH: join(folder, 'bin'),
  };
  return {
    ...engine,
    folder,
    noted: (name) => readFileSync(join(folder, name), 'utf8').trim(),
    run: (line, more) => runInProcess(line.split(' '), { ...env, ...more }),
  };
}

test('create names the signed digest', async () => {
  const { run, callsTo } = await setUp();
  await run(`create ${REPOSITORY}:1`);
  expect(JSON.parse(callsTo('POST /containers/create')[0].body).Image).toBe(`${REPOSITORY}@sha256:${A}`);
});

test('service create names the tag and the signed digest', async () => {
  const { run, callsTo } = await setUp();
  await run(`service create -d --no-resolve-image ${REPOSITORY}:1`);
  const { TaskTemplate } = JSON.parse(callsTo('POST /services/create')[0].body);
  expect(TaskTemplate.ContainerSpec.Image).toBe(`${REPOSITORY}:1@sha256:${A}`);
});

test("notary is given docker's trust folder and a relay URL with a secret path, but never the login", async () => {
  const { run, folder, noted } = await setUp();
  const auth = btoa('me:secret');
  write(join(folder, 'config.json'), JSON.stringify({ auths: { 'registry.test': { auth } } }));
  await run(`create ${REPOSITORY}:1`);
  expect(noted('args')).toMatch(/^--configFile \S+ list --roles targets\/releases --roles targets registry.test\/app$/);
  expect(noted('auth')).toBe('');
  expect(JSON.parse(noted('settings'))).toEqual({
    trust_dir: join(folder, 'trust'),
    remote_server: { url: expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}$/) },
  });
});

test.each([
  ['an unsigned tag', undefined, `create ${REPOSITORY}:2`, {}, 'No valid trust data for 2'],
  ['a missing notary', '', `create ${REPOSITORY}:1`, {}, 'without the "notary" program'],
  ['an image of Docker Hub', undefined, 'create busybox', {}, 'Notary service has closed'],
  [
    'a server without TLS',
    undefined,
    'create busybox',
    { DOCKER_CONTENT_TRUST_SERVER: 'http://x.test' },
    'valid https',
  ],
  ['a failing notary', 'echo "* fatal: no good" >&2; exit 1', `create ${REPOSITORY}:1`, {}, 'app: no good'],
  [
    'a notary that hangs',
    'exec /bin/sleep 60',
    `--request-timeout 300ms create ${REPOSITORY}:1`,
    {},
    'timed out after',
  ],
  ['plugin install', undefined, `plugin install ${REPOSITORY}:1`, {}, 'cannot verify'],
  ['plugin push', undefined, `plugin push ${REPOSITORY}:1`, {}, 'cannot verify'],
])('%s is refused, and nothing is changed', async (_, script, line, env, reason) => {
  const { run, calls } = await setUp(script);
  expect(await run(line, env)).toMatchObject({ exitCode: 1, stderr: expect.stringContaining(reason) });
  expect(calls.filter(({ route }) => route.startsWith('POST'))).toEqual([]);
});

test.each([
  `create ${REPOSITORY}@sha256:${B}`,
  `create sha256:${B}`,
  'create --disable-content-trust busybox',
  'plugin push --disable-content-trust shelf',
])('%s needs no signature', async (line) => {
  const { run } = await setUp('');
  expect(await run(line)).toMatchObject({ exitCode: 0 });
});
