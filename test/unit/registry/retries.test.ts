import { createServer } from 'node:http';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { RequestThrottle, retryAfter } from '../../../src/features/registry/client/throttle.ts';
import { fakeRegistry, fault, offlineCli, recordingServer } from '../../support/fake-registry.ts';

const LIST = 'GET /v2/app/tags/list';
const tagsAt = (host) => offlineCli()(`search --list-tags --format {{.Tag}} ${host}/app`);

describe('a kept connection that the server gives up', () => {
  test.each([
    ['closes', (response) => response.destroy()],
    ['resets', (response) => response.socket.resetAndDestroy()],
    ['answers with 408', (response) => response.writeHead(408).end()],
  ])('is replaced for a read when the server %s', async (_, drop) => {
    const used = new WeakSet();
    const { host } = await recordingServer((response) => {
      if (used.has(response.socket)) return drop(response);
      used.add(response.socket);
      response.end('{"tags":["1"]}');
    });
    expect((await tagsAt(host)).stdout).toBe('1\n');
  });

  test('is replaced only once', async () => {
    const { host, callsTo } = await fakeRegistry({ routes: { [LIST]: (response) => response.destroy() } });
    expect((await tagsAt(host)).stderr).toContain('other side closed');
    expect(callsTo(LIST)).toHaveLength(2);
  });

  test('is never used for a write', async () => {
    const used = new WeakSet();
    const server = createServer((request) => {
      if (request.method !== 'GET' && used.has(request.socket)) request.socket.destroy();
      used.add(request.socket);
    });
    const { host, addImage, callsTo } = await fakeRegistry({ server });
    addImage('other:1');
    const docker = offlineCli();
    await docker(`manifest create --insecure ${host}/app:all ${host}/other:1`);
    expect(await docker(`manifest push ${host}/app:all`)).toMatchObject({ stderr: '', exitCode: 0 });
    expect(callsTo('PUT /v2/app/manifests/all')).toHaveLength(1);
  });
});

const responseOf = (status, headers = {}) => ({ status, headers: new Map(Object.entries(headers)) });

test.each([
  [429, { 'retry-after': '7' }, 7000],
  [503, { 'retry-after': '0' }, 0],
  [429, { 'retry-after': 'Sun, 06 Nov 1994 08:49:37 GMT', date: 'Sun, 06 Nov 1994 08:49:35 GMT' }, 2000],
  [429, { 'retry-after': 'Sun Nov  6 08:49:37 1994', date: 'Sun, 06 Nov 1994 08:49:35 GMT' }, 2000],
  [429, { 'retry-after': 'Sun, 06 Nov 1994 08:49:37 GMT' }, 0],
  [429, { 'retry-after': '-1' }, undefined],
  [429, { 'retry-after': 'soon' }, undefined],
  [500, { 'retry-after': '7' }, undefined],
])('status %i with %j asks for a wait of %s ms', (status, headers, wait) => {
  expect(retryAfter(responseOf(status, headers))).toBe(wait);
});

describe('on a simulated clock, a busy server', () => {
  afterEach(() => vi.useRealTimers());

  /** Sends `count` requests at once, each of which takes 10 ms. Resolves to their statuses and the times of all tries. */
  async function simulate(respond, count = 1) {
    vi.useFakeTimers({ now: 0 });
    const [throttle, times] = [new RequestThrottle(), []];
    const attempt = async () => {
      const response = respond(times.push(Date.now()));
      await new Promise((resolve) => setTimeout(resolve, 10));
      return response;
    };
    const bounds = { endsAt: 60_000, signal: new AbortController().signal, onWait() {} };
    const responses = Promise.all(Array.from({ length: count }, () => throttle.send(attempt, bounds)));
    await vi.runAllTimersAsync();
    return { statuses: (await responses).map(({ status }) => status), times };
  }

  test('is asked again after its Retry-After, one request at a time', async () => {
    const respond = (number) => (number <= 3 ? responseOf(429, { 'retry-after': '2' }) : responseOf(200));
    expect(await simulate(respond, 3)).toEqual({ statuses: [200, 200, 200], times: [0, 0, 0, 2010, 2020, 2030] });
  });

  test('that names no time is asked three more times, with growing waits', async () => {
    expect(await simulate(() => responseOf(429))).toEqual({ statuses: [429], times: [0, 210, 620, 1430] });
  });

  test('is not waited for beyond the deadline', async () => {
    const { times } = await simulate(() => responseOf(429, { 'retry-after': '25' }));
    expect(times).toEqual([0, 25_010, 50_020]);
  });

  test('that always names a short time is asked ten more times', async () => {
    expect((await simulate(() => responseOf(503, { 'retry-after': '0' }))).times).toHaveLength(11);
  });
});

test.each(['GET /v2/', 'GET /token', 'GET /v2/public/app/tags/list'])('%s is repeated after a 429', async (route) => {
  const { host, routes, addImage, callsTo } = await fakeRegistry({ tokens: true });
  addImage('public/app:1');
  routes[route] = (response) => {
    delete routes[route];
    response.writeHead(429, { 'retry-after': '0' }).end();
  };
  expect((await tagsAt(`${host}/public`)).stdout).toBe('1\n');
  expect(callsTo(route)).toHaveLength(2);
});

test('a wait that would outlast the deadline is reported at once', async () => {
  const { host } = await fakeRegistry({
    routes: { [LIST]: fault(429, 'TOOMANYREQUESTS', 'slow down', { 'retry-after': '3600' }) },
  });
  expect((await tagsAt(host)).stderr).toContain('toomanyrequests: slow down (the server asks to try again in 1h0m0s)');
});
