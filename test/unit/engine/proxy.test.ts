import { describe, expect, test } from 'vitest';
import { connect } from '../../../src/engine/connect.ts';
import { parseHost } from '../../../src/engine/endpoint.ts';
import { withProxy } from '../../../src/engine/proxy.ts';
import { fakeEngine, frame, never } from '../../support/fake-engine.ts';
import { fakeProxy, fakeSocksProxy } from '../../support/fake-proxy.ts';
import { fakeRegistry, offlineCli, recordingServer } from '../../support/fake-registry.ts';

const proxyOf = (host, env, tls) => withProxy({ ...parseHost(host), tls }, env).proxy;

describe('which proxy', () => {
  test.each([
    ['a.test', '', true],
    ['localhost', '', false],
    ['127.9.9.9', '', false],
    ['[::1]', '', false],
    ['unix:///a.sock', '', false],
    ['ssh://a.test', '', false],
    ['a.test', '*', false],
    ['A.test', 'b, a.TEST ', false],
    ['x.a.test', 'a.test', false],
    ['xa.test', 'a.test', true],
    ['a.test', '.a.test', true],
    ['a.test', '*.a.test', true],
    ['x.a.test', '*.a.test', false],
    ['a.test:80', 'a.test:80', false],
    ['a.test:81', 'a.test:80', true],
    ['a.test:80', ':80,,/', true],
    ['192.0.2.7', '192.0.2.7', false],
    ['192.0.2.7', '2.7', true],
    ['192.0.2.7', '192.0.2.0/24', false],
    ['192.0.2.7', '192.0.2.8/29,192.0.2.0/99', true],
    ['[2001:db8::1]', '2001:DB8:0::1', false],
    ['[2001:db8::1]:80', '[2001:db8::1]:81', true],
    ['[2001:db8::1]', '2001:db8::/32', false],
    ['[2001:db8::1%25.a.test]', 'a.test', true],
  ])('%s with NO_PROXY=%s is proxied: %s', (host, NO_PROXY, isProxied) => {
    expect(proxyOf(host, { HTTP_PROXY: 'p', NO_PROXY }) !== undefined).toBe(isProxied);
  });

  test.each([
    [{ HTTP_PROXY: 'upper', http_proxy: 'lower' }, undefined, 'upper'],
    [{ HTTP_PROXY: '', http_proxy: 'lower' }, undefined, 'lower'],
    [{ HTTP_PROXY: 'p', no_proxy: 'a.test' }, undefined, undefined],
    [{ HTTPS_PROXY: 'p', ALL_PROXY: 'p' }, undefined, undefined],
    [{ HTTP_PROXY: 'p' }, { verify: true }, undefined],
    [{ https_proxy: 'p', REQUEST_METHOD: 'GET' }, { verify: true }, 'p'],
    [{ HTTP_PROXY: ' ' }, undefined, undefined],
  ])('%j with TLS %j gives %s', (env, tls, hostname) => {
    expect(proxyOf('a.test', env, tls)?.hostname).toBe(hostname);
  });

  test.each([
    ['p:3128', { kind: 'http', hostname: 'p', port: 3128, tls: undefined }],
    ['https://[::1]/', { kind: 'http', hostname: '::1', port: 443, tls: { verify: true } }],
    ['socks5h://me:a%2F%zz@p', { kind: 'socks', port: 1080, login: { user: 'me', password: 'a/%zz' } }],
  ])('%s', (HTTP_PROXY, proxy) => {
    expect(proxyOf('a.test', { HTTP_PROXY })).toMatchObject(proxy);
  });

  test.each(['http://me:hunter/2@p', 'http://me:42/hunter@p', 'me:42#hunter@p'])(
    '%s is refused unquoted',
    (HTTP_PROXY) => {
      expect(() => proxyOf('a.test', { HTTP_PROXY })).toThrow(/^HTTP_PROXY is not a valid URL[a-z; -]*encoded$/);
    },
  );

  test('a CGI program does not trust HTTP_PROXY', () => {
    expect(() => proxyOf('a.test', { HTTP_PROXY: 'p', REQUEST_METHOD: 'GET' })).toThrow(/CGI/);
  });
});

describe('through a proxy', () => {
  const echo = (socket) => {
    socket.write('HTTP/1.1 101 UPGRADED\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n');
    const chunks = [];
    socket.on('data', (chunk) => chunks.push(chunk));
    socket.on('end', () => socket.end(frame(1, /\w+\n$/.exec(Buffer.concat(chunks))[0])));
  };
  const routes = {
    'GET /containers/json': [{ Id: 'c1' }],
    'GET /containers/web/json': { Id: 'c1' },
    'POST /containers/web/exec': { Id: 'e' },
    'POST /exec/e/start': echo,
    'GET /exec/e/json': { ExitCode: 0 },
    'POST /build': { aux: { ID: 'sha256:1' } },
  };
  const tcpEngine = () => fakeEngine(routes, { listenOn: { host: '127.0.0.1', port: 0 } });
  const DOCKER_HOST = 'tcp://engine.invalid:2375';
  const run = (line, env) => offlineCli({ env: { DOCKER_HOST, ...env } })(line);

  test('requests are forwarded, with its login', async () => {
    const engine = await tcpEngine();
    const { host, asked, logins } = await fakeProxy(engine.port);
    expect((await run('ps -q', { HTTP_PROXY: `http://me:a%40b@${host}` })).stdout).toBe('c1\n');
    expect(asked.at(-1)).toBe('GET http://engine.invalid:2375/v1.50/containers/json');
    expect([...logins]).toEqual(['me:a@b']);
  });

  test('a hijacked call gets a tunnel, and the engine never sees the login', async () => {
    const engine = await tcpEngine();
    const { host, asked, logins } = await fakeProxy(engine.port);
    expect(await engine.sh('echo ping | docker exec -i web cat', { DOCKER_HOST, HTTP_PROXY: `me:pw@${host}` })).toBe(
      'ping\n',
    );
    expect(asked).toContain('CONNECT engine.invalid:2375');
    expect([...logins]).toEqual(['me:pw']);
    expect(engine.calls.filter(({ headers }) => headers['proxy-authorization'])).toEqual([]);
  });

  test('a hijacked call goes directly, as in docker, if it makes no tunnel', async () => {
    const engine = await tcpEngine();
    const { host } = await fakeProxy(engine.port, { tunnel: (client) => client.end('HTTP/1.1 403 Forbidden\r\n\r\n') });
    const endpoint = { ...parseHost(`127.0.0.1:${engine.port}`), proxy: proxyOf('a.test', { HTTP_PROXY: host }) };
    const socket = await connect(endpoint, 'raw', new AbortController().signal);
    expect(socket.remotePort).toBe(engine.port);
    socket.destroy();
  });

  test.each([
    ['engine.invalid', '\x03\x0eengine.invalid'],
    ['192.0.2.7', '\x01\xc0\x00\x02\x07'],
  ])('SOCKS reaches %s', async (name, address) => {
    const { host, asked } = await fakeSocksProxy((await tcpEngine()).port);
    const { stdout } = await run('ps -q', { DOCKER_HOST: `tcp://${name}:258`, HTTP_PROXY: `socks5://me:pw@${host}` });
    expect([stdout, ...asked.slice(0, 2)]).toEqual(['c1\n', '\x01\x02me\x02pw', `\x05\x01\x00${address}\x01\x02`]);
  });

  test('a URL context is fetched', async () => {
    const engine = await tcpEngine();
    const site = await recordingServer((response) => response.end('FROM scratch\n'));
    const { host, asked } = await fakeProxy(site.port);
    await engine.sh('docker build http://site.invalid/Dockerfile', {
      DOCKER_HOST: `tcp://127.0.0.1:${engine.port}`,
      DOCKER_BUILDKIT: '0',
      http_proxy: host,
    });
    expect(asked).toEqual(['GET http://site.invalid/Dockerfile']);
    expect(engine.callsTo('POST /build')).toHaveLength(1);
  });

  test('an --insecure registry is tried with TLS, then without', async () => {
    const registry = await fakeRegistry();
    registry.addImage('app:1');
    const { host, asked } = await fakeProxy(registry.port);
    const line = 'search --list-tags --insecure --format {{.Tag}} r.invalid/app';
    expect((await run(line, { HTTP_PROXY: host, HTTPS_PROXY: host })).stdout).toBe('1\n');
    expect(asked).toEqual([
      'CONNECT r.invalid:443',
      'GET http://r.invalid/v2/',
      'GET http://r.invalid/v2/app/tags/list',
    ]);
  });

  test.each([
    [
      (client) => client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n'),
      /proxy [\d.:]+ it answered 407 Proxy/,
    ],
    [(client) => client.end('SSH-2.0\r\n\r\n'), /its answer is not HTTP/],
    [(client) => client.write('x'.repeat(70_000)), /its answer is not HTTP/],
    [(client) => client.end('HTTP/1.1 2'), /it closed the connection/],
    [never, /timed out after 300ms/, '--request-timeout 300ms '],
  ])('a failed tunnel is explained without the login, case %#', async (tunnel, message, globals = '') => {
    const { host } = await fakeProxy(undefined, { tunnel });
    const { stderr } = await run(`${globals}--debug --tls ps`, {
      HTTPS_PROXY: `http://me:hunter2@${host}`,
      DOCKER_CERT_PATH: '/nowhere',
    });
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/hunter2|bWU6/);
  });

  test('a proxy that does not speak SOCKS is named', async () => {
    const { host } = await fakeProxy();
    expect((await run('ps', { HTTP_PROXY: `socks5://${host}` })).stderr).toContain(
      `proxy ${host}: its answer is not SOCKS 5`,
    );
  });
});
