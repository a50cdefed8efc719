import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { fakeProxy } from '../../support/fake-proxy.ts';
import { fakeRegistry, offlineCli } from '../../support/fake-registry.ts';
import { temporaryFolder } from '../../support/shell.ts';

/** One self-signed certificate is used for the CA, the registry, the proxy and the client. */
const pair = {};
const folder = mkdtempSync(join(tmpdir(), 'berth-tls-'));

beforeAll(() => {
  const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });
  writeFileSync(join(folder, 'extension'), 'subjectAltName=DNS:r.invalid,IP:127.0.0.1');
  openssl('ecparam -genkey -name prime256v1 -out key');
  openssl('req -new -key key -subj /CN=r -out request');
  openssl('x509 -req -sha256 -in request -signkey key -extfile extension -out cert');
  for (const name of ['cert', 'key']) pair[name] = readFileSync(join(folder, name));
});
afterAll(() => rmSync(folder, { recursive: true }));

/**
 * Runs a command line against r.invalid. The registry is reached through a proxy, so that berth does not treat it as
 * local.
 */
async function remotely(line, { files = {}, server = createServer(pair), secureProxy } = {}) {
  const registry = await fakeRegistry({ server: server || undefined });
  registry.addImage('app:1');
  const proxy = await fakeProxy(registry.port, { server: secureProxy && createServer(pair) });
  const home = temporaryFolder();
  const certificates = join(home, 'docker/certs.d/r.invalid');
  mkdirSync(certificates, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(certificates, name), content);
  const HTTPS_PROXY = `${secureProxy ? 'https' : 'http'}://${proxy.host}`;
  const trust = { SSL_CERT_FILE: join(home, 'none'), SSL_CERT_DIR: join(home, 'none') };
  const env = { ...trust, HTTPS_PROXY, HTTP_PROXY: HTTPS_PROXY, ROOTLESSKIT_STATE_DIR: home, XDG_CONFIG_HOME: home };
  const { stdout, stderr } = await offlineCli({ env })(line);
  return stdout + stderr;
}

const TAGS = 'search --list-tags --format {{.Tag}} r.invalid/app';

test('an unknown certificate is refused', async () => {
  expect(await remotely(TAGS)).toMatch(/Get "https:\/\/r.invalid\/v2\/": self.signed certificate/);
});

test('--insecure accepts an unknown certificate', async () => {
  expect(await remotely(`${TAGS} --insecure`)).toBe('1\n');
});

test('an unknown certificate of a local registry is accepted without --insecure', async () => {
  const registry = await fakeRegistry({ server: createServer(pair) });
  registry.addImage('app:1');
  expect(await offlineCli()(`manifest inspect ${registry.host}/app:1`)).toMatchObject({ stderr: '', exitCode: 0 });
});

test('plain HTTP to another machine is refused', async () => {
  expect(await remotely(TAGS, { server: false })).toContain('http: server gave HTTP response to HTTPS client');
});

test('certs.d adds a certificate authority', async () => {
  expect(await remotely(TAGS, { files: { 'ca.crt': pair.cert } })).toBe('1\n');
});

test('TLS to the registry works inside the TLS of an https:// proxy', async () => {
  expect(await remotely(TAGS, { files: { 'ca.crt': pair.cert }, secureProxy: true })).toBe('1\n');
});

test('certs.d provides a client certificate', async () => {
  const server = createServer({ ...pair, ca: pair.cert, requestCert: true });
  expect(
    await remotely(TAGS, { server, files: { 'ca.crt': pair.cert, 'me.cert': pair.cert, 'me.key': pair.key } }),
  ).toBe('1\n');
});

test.each([
  [{ 'ca.cert': '' }, 'missing key ca.key for client certificate ca.cert'],
  [{ 'me.key': '' }, 'missing client certificate me.cert for key me.key'],
  [{ 'me.cert': 'x', 'me.key': 'x' }, 'cannot use the client certificate'],
])('certs.d with %j is refused', async (files, message) => {
  expect(await remotely(TAGS, { files })).toContain(message);
});
