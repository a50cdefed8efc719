import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { checkTlsFiles, startTls } from '../../../src/engine/tls.ts';

const folder = mkdtempSync(join(tmpdir(), 'berth-tls-'));
const read = (...names) => Buffer.concat(names.map((name) => readFileSync(join(folder, name))));
const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'pipe' });

function issue(name, issuer, extension) {
  writeFileSync(join(folder, 'extension'), extension);
  openssl(`ecparam -genkey -name prime256v1 -out ${name}.key`);
  openssl(`req -new -key ${name}.key -subj /CN=${name} -out request`);
  const signer = issuer ? `-CA ${issuer}.pem -CAkey ${issuer}.key -set_serial 2` : `-signkey ${name}.key`;
  openssl(`x509 -req -sha256 -in request ${signer} -extfile extension -out ${name}.pem`);
}

beforeAll(() => {
  issue('root', undefined, 'basicConstraints=critical,CA:TRUE');
  issue('middle', 'root', 'basicConstraints=critical,CA:TRUE');
  issue('engine', 'middle', 'subjectAltName=DNS:LOCALHOST');
  issue('localhost', 'middle', 'basicConstraints=CA:FALSE');
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Resolves to "trusted", or to the message of the TLS error. */
async function verdict(name, settings, host = 'localhost') {
  const server = createServer({ cert: read(`${name}.pem`, 'middle.pem'), key: read(`${name}.key`) });
  await once(server.listen(0, host), 'listening');
  const socket = startTls({ host, port: server.address().port }, { verify: true, ...settings });
  onTestFinished(() => {
    socket.destroy();
    server.close();
  });
  return once(socket, 'secureConnect').then(
    () => 'trusted',
    ({ message }) => message,
  );
}

test.each(['root', 'middle', 'engine'])('%s.pem can be used as the CA', async (name) => {
  expect(await verdict('engine', { ca: read(`${name}.pem`) })).toBe('trusted');
});

test('another certificate from the same issuer cannot be used as the CA', async () => {
  expect(await verdict('engine', { ca: read('localhost.pem') })).toMatch(/unable to get/);
});

test('a damaged certificate in the CA file does not hide the next one', async () => {
  const ca = Buffer.from(`-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n${read('root.pem')}`);
  expect(await verdict('engine', { ca })).toBe('trusted');
});

test("the Common Name is not accepted as the engine's host name", async () => {
  expect(await verdict('localhost', { ca: read('root.pem') })).toMatch(/relies on legacy Common Name/);
});

test('an IP address must be listed in the certificate', async () => {
  expect(await verdict('engine', { ca: read('root.pem') }, '127.0.0.1')).toMatch(/doesn't contain any IP SANs/);
});

test("without a CA, only the system's certificates are trusted", async () => {
  expect(await verdict('engine', {})).toMatch(/unable to get/);
});

test
  .runIf(process.platform === 'linux')
  .each([{ SSL_CERT_FILE: join(folder, 'root.pem') }, { SSL_CERT_DIR: `/none:${folder}` }])(
  "SSL_CERT_FILE and SSL_CERT_DIR locate the system's certificates (%#)",
  async (env) => {
    expect(await verdict('engine', { env })).toBe('trusted');
  },
);

test('a key file may begin with EC parameters', () => {
  expect(() => checkTlsFiles({ cert: read('engine.pem'), key: read('engine.key') })).not.toThrow();
});

test.each([
  ['a CA file without a certificate', () => ({ ca: read('root.key') }), 'ca.pem seems invalid'],
  [
    'the key of another certificate',
    () => ({ cert: read('engine.pem'), key: read('root.key') }),
    'does not match public key',
  ],
  [
    'an encrypted key',
    () => ({ cert: read('engine.pem'), key: openssl('ec -in engine.key -aes128 -passout pass:word') }),
    'is encrypted',
  ],
])('%s is refused before connecting', (_, files, message) => {
  expect(() => checkTlsFiles(files())).toThrow(message);
});
