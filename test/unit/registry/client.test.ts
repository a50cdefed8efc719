import { describe, expect, test } from 'vitest';
import { parseChallenges } from '../../../src/features/registry/client/challenge.ts';
import { never } from '../../support/fake-engine.ts';
import {
  basic,
  fakeRegistry,
  fault,
  loggedIn,
  offlineCli,
  recordingServer,
  redirect,
} from '../../support/fake-registry.ts';
import { berth, shell } from '../../support/shell.ts';

const LIST = 'GET /v2/app/tags/list';
const oneTag = (response) => response.end('{"tags":["1"]}');
const wantsPassword = fault(401, 'UNAUTHORIZED', 'who?', { 'www-authenticate': 'Basic realm="fake"' });
const tagsOf = (name, settings, globals = '') =>
  offlineCli(settings)(`${globals}search --list-tags --format {{.Tag}} ${name}`);

async function tokenRegistry(routes) {
  const registry = await fakeRegistry({ tokens: true, routes });
  registry.addImage('app:1');
  return registry;
}

test.each([
  [
    'Bearer realm="https://a/t",scope="repository:x:pull,push"',
    'bearer',
    { realm: 'https://a/t', scope: 'repository:x:pull,push' },
  ],
  ['BASIC Realm = "a \\"b\\""', 'basic', { realm: 'a "b"' }],
  ['Basic realm="a", Bearer realm=b, service=c', 'bearer', { realm: 'b', service: 'c' }],
  ['Negotiate, Basic', 'basic', {}],
])('the challenge in %s', (header, scheme, parameters) => {
  expect(parseChallenges(header)[scheme]).toEqual({ scheme, parameters: new Map(Object.entries(parameters)) });
});

describe('logging in', () => {
  test('a public repository needs no login', async () => {
    const registry = await tokenRegistry();
    registry.addImage('public/app:2');
    expect((await tagsOf(`${registry.host}/public/app`)).stdout).toBe('2\n');
  });

  test('a private one is denied', async () => {
    const { host } = await tokenRegistry();
    expect((await tagsOf(`${host}/app`)).stderr).toContain(
      'errors:\ndenied: requested access to the resource is denied\nunauthorized: authentication required\n',
    );
  });

  test('a password is traded for a token', async () => {
    const { host, callsTo } = await tokenRegistry();
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
    expect(callsTo('GET /token').map(({ query }) => Object.fromEntries(query))).toEqual([
      { account: 'me', scope: 'repository:app:pull', service: 'fake' },
    ]);
  });

  test('a wrong password is tried once, and named as the cause', async () => {
    const { host, callsTo } = await tokenRegistry();
    const { stderr } = await tagsOf(`${host}/app`, loggedIn(host, { username: 'me', password: 'hunter2' }));
    expect(stderr).toContain(`Get "http://${host}/v2/app/tags/list": unauthorized: wrong login\n`);
    expect(callsTo('GET /token')).toHaveLength(1);
  });

  test('an identity token is traded by OAuth', async () => {
    const { host, callsTo } = await tokenRegistry();
    expect((await tagsOf(`${host}/app`, loggedIn(host, { identitytoken: 'refresh' }))).stdout).toBe('1\n');
    expect(callsTo('POST /token')[0].body).toContain('grant_type=refresh_token');
  });

  test.each([404, 405])('a token service that answers the POST with %i is asked with GET', async (status) => {
    const { host } = await tokenRegistry({ 'POST /token': (response) => response.writeHead(status).end() });
    const login = loggedIn(host, { auth: btoa('me:secret'), identitytoken: 'refresh' });
    expect((await tagsOf(`${host}/app`, login)).stdout).toBe('1\n');
  });

  test('a registry token is sent as it is', async () => {
    const { host, callsTo } = await tokenRegistry({ [LIST]: oneTag });
    await tagsOf(`${host}/app`, loggedIn(host, { registrytoken: 'ready' }));
    expect(callsTo(LIST)[0].headers.authorization).toBe('Bearer ready');
  });

  test('a token that expires between pages is renewed', async () => {
    const registry = await tokenRegistry();
    registry.routes[LIST] = (response) => {
      registry.expireTokens();
      delete registry.routes[LIST];
      response.writeHead(200, { link: '<?last=0>; rel="next"' }).end('{"tags":["0"]}');
    };
    expect((await tagsOf(`${registry.host}/app`, loggedIn(registry.host))).stdout).toBe('0\n1\n');
  });

  test('a challenge is answered even when the ping made none', async () => {
    const guarded = (response, { headers }) =>
      (headers.authorization === basic('me:secret') ? oneTag : wantsPassword)(response);
    const { host } = await fakeRegistry({ routes: { [LIST]: guarded } });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
  });

  test('a challenge is found among several header lines', async () => {
    const offers = fault(401, 'UNAUTHORIZED', 'who?', { 'www-authenticate': ['Basic realm="fake"', 'Negotiate'] });
    const { host, callsTo } = await fakeRegistry({ routes: { 'GET /v2/': offers } });
    await tagsOf(`${host}/app`, loggedIn(host));
    expect(callsTo(LIST)[0].headers.authorization).toBe(basic('me:secret'));
  });

  test('a registry that asks for nothing is told nothing', async () => {
    const { host, calls } = await fakeRegistry();
    await tagsOf(`${host}/app`, loggedIn(host));
    expect(calls.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  });

  test('a credential helper is asked', async () => {
    const { host } = await tokenRegistry();
    const script = `mkdir $DOCKER_CONFIG; echo '{"credsStore":"fake"}' >$DOCKER_CONFIG/config.json
      cat >../bin/docker-credential-fake <<'END'\n#!/bin/sh\ncat >asked; echo '{"Username":"<token>","Secret":"refresh"}'\nEND
      chmod +x ../bin/docker-credential-fake; docker search --list-tags --format '{{.Tag}}' ${host}/app; cat asked`;
    expect(await shell(script, {}, berth)).toBe(`1\n${host}`);
  });
});

describe('a registry that offers both a token and a password', () => {
  const refuse =
    (status) =>
    (response, { headers }) =>
      fault(status, 'UNAUTHORIZED', 'who?', {
        'www-authenticate': [`Bearer realm="http://${headers.host}/token"`, 'Basic realm="fake"'],
      })(response);
  const onlyPassword =
    (status, accept = oneTag) =>
    (response, call) =>
      (call.headers.authorization === basic('me:secret') ? accept : refuse(status))(response, call);
  const schemesOf = (calls) => calls.map(({ headers }) => headers.authorization?.split(' ')[0]);

  test('is not shown the password when it accepts the token', async () => {
    const { host, callsTo } = await tokenRegistry({ 'GET /v2/': refuse(401) });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
    expect(schemesOf(callsTo(LIST))).toEqual(['Bearer']);
  });

  test.each([401, 403, 404])('is shown the password when it refuses the token with %i', async (status) => {
    const { host } = await tokenRegistry({ 'GET /v2/': refuse(401), [LIST]: onlyPassword(status) });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
  });

  test('is shown the password when its token service fails, and in later requests at once', async () => {
    const { host, callsTo } = await tokenRegistry({
      'GET /v2/': refuse(401),
      'GET /token': fault(500, 'UNKNOWN', 'broken'),
      [LIST]: onlyPassword(401, (response) => response.writeHead(200, { link: '<more>; rel="next"' }).end('{}')),
      'GET /v2/app/tags/more': onlyPassword(401),
    });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
    expect(callsTo('GET /token')).toHaveLength(1);
  });

  test('is shown a wrong password once, and its refusal is reported', async () => {
    const { host, callsTo } = await tokenRegistry({ 'GET /v2/': refuse(401), [LIST]: refuse(401) });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stderr).toContain('unauthorized: who?');
    expect(schemesOf(callsTo(LIST))).toEqual(['Bearer', 'Bearer', 'Basic']);
  });
});

describe("a redirect on the registry's own host", () => {
  test.each([
    ['/bucket/data?X-Amz-Signature=1', undefined],
    ['/bucket/docker/registry/v2/data', undefined],
    ['/v2/store?X-Goog-Signature=1', undefined],
    ['/v2/store?se=2030&sig=1', undefined],
    ['/v2/moved/tags/list', expect.stringMatching(/^Bearer /)],
  ])('to %s carries a token only if that is an unsigned address of the API', async (location, authorization) => {
    const route = `GET ${location.split('?')[0]}`;
    const { host, callsTo } = await tokenRegistry({ [LIST]: redirect(location), [route]: oneTag });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
    expect(callsTo(route).map(({ headers }) => headers.authorization)).toEqual([authorization]);
  });

  test('to an address outside the API carries the token once that asks for it', async () => {
    const guarded = (response, { headers }) =>
      headers.authorization ? oneTag(response) : response.writeHead(401).end();
    const { host } = await tokenRegistry({ [LIST]: redirect('/mirror/list'), 'GET /mirror/list': guarded });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
  });

  test('keeps the exact text of a signed query', async () => {
    const location = `/store?name*=UTF-8''a%2fb+c&policy="x"&Signature=~_`;
    const { host, callsTo } = await tokenRegistry({ [LIST]: redirect(location), 'GET /store': oneTag });
    await tagsOf(`${host}/app`);
    expect(callsTo('GET /store')[0].target).toBe(location);
  });

  test('sends the login that its address holds', async () => {
    const { host, routes, callsTo } = await tokenRegistry({ 'GET /store': oneTag });
    routes[LIST] = redirect(`http://a:b%40@${host}/store`);
    await tagsOf(`${host}/app`);
    expect(callsTo('GET /store')[0].headers.authorization).toBe(basic('a:b@'));
  });
});

describe('another host never sees the login', () => {
  const nextPageAt = (url) => (response) => response.writeHead(200, { link: `<${url}>; rel="next"` }).end('{}');

  test.each([
    ['a redirect', redirect],
    ['a paging link', nextPageAt],
  ])('after %s', async (_, pointTo) => {
    const other = await recordingServer(oneTag);
    const { host } = await tokenRegistry({ [LIST]: pointTo(`http://${other.host}/v2/app/tags/list`) });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('1\n');
    expect(other.calls.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test('when it asks for a password', async () => {
    const other = await recordingServer(wantsPassword);
    const { host } = await tokenRegistry({ [LIST]: redirect(`http://${other.host}/`) });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stderr).toContain('no basic auth credentials');
    expect(other.calls.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test('when it has a token service of its own', async () => {
    const other = await tokenRegistry();
    other.addImage('public/app:2');
    const { host } = await tokenRegistry({ [LIST]: redirect(`http://${other.host}/v2/public/app/tags/list`) });
    expect((await tagsOf(`${host}/app`, loggedIn(host))).stdout).toBe('2\n');
    expect(other.callsTo('GET /token').map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test.each([
    ['GET /token', undefined, [undefined]],
    ['POST /token', { identitytoken: 'refresh' }, []],
  ])('when %s redirects to it', async (route, login, seen) => {
    const other = await recordingServer((response) => response.end('{}'));
    const { host } = await tokenRegistry({ [route]: redirect(`http://${other.host}/`) });
    expect((await tagsOf(`${host}/app`, loggedIn(host, login))).exitCode).toBe(1);
    expect(other.calls.map(({ headers }) => headers.authorization)).toEqual(seen);
  });
});

describe('faults', () => {
  const reply = (status, body) => (response) => response.writeHead(status).end(body);

  test.each([
    [LIST, reply(502, '<html>'), 'received unexpected HTTP status: 502 Bad Gateway'],
    [LIST, reply(403, 'go\x1b away'), ': denied: go  away\n'],
    [LIST, reply(403, '{"details":"later"}'), ': denied: later\n'],
    [LIST, reply(404, '{"errors":[{"code":"NAME_UNKNOWN"}]}'), ': name unknown\n'],
    [LIST, reply(200, Buffer.alloc(17 * 2 ** 20)), 'is larger than the limit of 16 MiB'],
    [LIST, redirect('/v2/app/tags/list'), 'stopped after 10 redirects'],
    [LIST, (response) => response.destroy(), '/v2/app/tags/list": other side closed'],
    ['GET /token', reply(200, '{}'), 'did not include a token'],
    ['GET /token', reply(200, '{"token":"a\\nb"}'), 'not allowed in an HTTP header'],
  ])('%s, case %#', async (route, answer, message) => {
    const { host } = await tokenRegistry({ [route]: answer });
    expect(await tagsOf(`${host}/app`)).toMatchObject({ stderr: expect.stringContaining(message), exitCode: 1 });
  });

  test.each([
    ['never answers', never],
    ['stops in the middle', (response) => response.write('{')],
  ])('--request-timeout ends the wait for a registry that %s', async (_, answer) => {
    const { host } = await recordingServer(answer);
    expect((await tagsOf(`${host}/app`, {}, '--request-timeout 200ms ')).stderr).toMatch(
      /timed out after 200ms waiting for an answer to GET \/v2\/ at /,
    );
  });

  test('a signal ends the wait', async () => {
    let isWaiting = false;
    const { host } = await fakeRegistry({
      routes: {
        [LIST]: () => (isWaiting = true),
        'GET /waiting': (response) => response.writeHead(isWaiting ? 200 : 404).end(),
      },
    });
    const script = `docker search --list-tags ${host}/app & eventually 'curl -f ${host}/waiting'; kill $!; status wait $!`;
    expect(await shell(script, {}, berth)).toBe('[exit 143]\n');
  });
});
