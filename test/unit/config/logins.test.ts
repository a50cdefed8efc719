import { expect, test } from 'vitest';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';
import { flagTable, own } from '../../support/flag-table.ts';

const auths = (logins) => ({
  auths: Object.fromEntries(Object.entries(logins).map(([server, login]) => [server, { auth: btoa(login) }])),
});
const save = (config) => `mkdir -p $DOCKER_CONFIG; echo '${JSON.stringify(config)}' >$DOCKER_CONFIG/config.json`;
const helper = (script) =>
  `printf '#!/bin/sh\n%s' '${script}' >../bin/docker-credential-t; chmod +x ../bin/docker-credential-t`;

async function loginSent(before, env) {
  const engine = await fakeEngineInProcess({ 'GET /images/search': [] });
  const output = await engine.sh(`${before}; docker search r.test/app >/dev/null`, env);
  const [{ headers }] = engine.callsTo('GET /images/search');
  return { output, ...JSON.parse(Buffer.from(headers['x-registry-auth'], 'base64url')) };
}

flagTable({
  command: 'login',
  args: 'r.test',
  before: 'echo piped >secret',
  routes: { 'POST /auth': {} },
  request: 'POST /auth',
  rows: [
    ['--username me -p x', { body: { username: 'me', serveraddress: 'r.test' } }],
    ['--password x -u me', { body: { password: 'x' } }],
    ['--password-stdin -u me <secret', { body: { password: 'piped' } }],
    own(['--password - -u me <secret', { body: { password: 'piped' } }]),
  ],
});

flagTable({
  command: 'search',
  args: 'app',
  routes: { 'GET /images/search': [] },
  request: 'GET /images/search',
  rows: [
    ['--filter stars=5', { query: { filters: '{"stars":{"5":true}}' } }],
    ['--limit 3', { query: { limit: '3' } }],
  ],
  noRequest: {
    '--format': 'below',
    '--no-trunc': 'below',
    '--list-tags': 'test/unit/registry/tags.test.ts',
    '--insecure': 'test/unit/registry/tls.test.ts',
  },
});

test('search prints a whole description with --no-trunc', async () => {
  const description = 'long '.repeat(20).trim();
  const engine = await fakeEngineInProcess({ 'GET /images/search': [{ name: 'app', description }] });
  expect(await engine.shCli(`docker search --no-trunc --format '{{.Description}}' app`)).toBe(`${description}\n`);
});

test("a credential helper's keys are not case-sensitive, and text after its JSON is ignored", async () => {
  const answering = helper(String.raw`echo "{\"username\":\"me\",\"SECRET\":\"x\"} bye"`);
  expect(await loginSent(`${answering}; ${save({ credsStore: 't' })}`)).toMatchObject({
    username: 'me',
    password: 'x',
  });
});

test('DOCKER_AUTH_CONFIG takes priority over a stored login', async () => {
  const DOCKER_AUTH_CONFIG = JSON.stringify(auths({ 'r.test': 'job:token' }));
  expect(await loginSent(save(auths({ 'r.test': 'me:x' })), { DOCKER_AUTH_CONFIG })).toMatchObject({ username: 'job' });
});

test('an invalid DOCKER_AUTH_CONFIG is reported, and the stored login is used', async () => {
  expect(await loginSent(save(auths({ 'r.test': 'me:x' })), { DOCKER_AUTH_CONFIG: '{' })).toMatchObject({
    username: 'me',
    output: 'Failed to create credential store from DOCKER_AUTH_CONFIG:  unexpected EOF\n',
  });
});

test('--use-api-socket shares only the logins of DOCKER_AUTH_CONFIG', async () => {
  const engine = await fakeEngineInProcess({ '*': { Id: 'c1' } });
  await engine.shCli(`${save(auths({ 'private.test': 'me:x' }))}; docker create --use-api-socket busybox`, {
    DOCKER_AUTH_CONFIG: JSON.stringify(auths({ 'ci.test': 'job:token' })),
  });
  expect(String(engine.callsTo('PUT /containers/c1/archive')[0].body).match(/\w+\.test/g)).toEqual(['ci.test']);
});

test('a login that changes nothing does not rewrite config.json', async () => {
  const engine = await fakeEngineInProcess({ 'POST /auth': {} });
  const config = { auths: { 'r.test': { username: 'me', password: 'x' } } };
  const output = await engine.shCli(
    `${save(config)}; echo x | docker login -u me --password-stdin r.test; cat $DOCKER_CONFIG/config.json`,
  );
  expect(output).toBe(`${JSON.stringify(config)}\n`);
});

const HUB = 'https://index.docker.io/v1/';

test.each([
  ['r.test/a', ['r.test/a', 'r.test', 'http://r.test', 'https://r.test'], ['r.test/b', 'https://r.test/v2/']],
  ['docker.io', ['docker.io'], [HUB]],
])('logout %s erases only the spellings that docker erases', async (server, erased, kept) => {
  const engine = await fakeEngineInProcess({});
  const config = auths(Object.fromEntries([...erased, ...kept].map((key) => [key, 'me:x'])));
  const output = await engine.shCli(`${save(config)}; quiet docker logout ${server}; cat $DOCKER_CONFIG/config.json`);
  expect(Object.keys(JSON.parse(output).auths).sort()).toEqual(kept.sort());
});

test('logout erases the tokens of a browser-based login', async () => {
  const engine = await fakeEngineInProcess({});
  const config = auths({ [HUB]: 'me:x', [`${HUB}access-token`]: 'me:x', [`${HUB}refresh-token`]: 'me:a..b' });
  const output = await engine.sh(`${save(config)}; quiet docker logout; cat $DOCKER_CONFIG/config.json`);
  expect(JSON.parse(output)).toEqual({ auths: {} });
});

test('logout asks the credential helper to erase each spelling of the address', async () => {
  const engine = await fakeEngineInProcess({});
  const output = await engine.shCli(
    `${helper('cat >>asked; echo >>asked')}; ${save({ credsStore: 't' })}; quiet docker logout r.test/a; cat asked`,
  );
  expect(output).toBe('r.test/a\nr.test\nhttp://r.test\nhttps://r.test\n');
});

test('logout reports a failure of the credential helper, and keeps the entry', async () => {
  const engine = await fakeEngineInProcess({});
  const config = { credsStore: 't', auths: { 'r.test': {} } };
  const output = await engine.sh(
    `${helper('echo locked; exit 1')}; ${save(config)}; docker logout r.test; cat $DOCKER_CONFIG/config.json`,
  );
  expect(output).toMatch(/could not erase credentials:\nr.test: .*locked/);
  expect(output).toContain(JSON.stringify(config));
});
