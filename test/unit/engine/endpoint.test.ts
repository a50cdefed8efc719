import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { defaultTls } from '../../../src/cli/choose-endpoint.ts';
import { checkEndpoint } from '../../../src/engine/check-endpoint.ts';
import { parseHost } from '../../../src/engine/endpoint.ts';
import { temporaryFolder } from '../../support/shell.ts';

test.each([
  ['ssh://[fe80::1%25eth0]:22', { hostname: 'fe80::1%eth0', port: '22' }],
  ['ssh://büro', { hostname: 'büro' }],
  ['ssh://svc$@box', { user: 'svc$', hostname: 'box' }],
  ['ssh://me@corp@Box/run/a%20b', { user: 'me@corp', hostname: 'Box', socketPath: '/run/a b' }],
  ['tcp://tcp://box:1', { hostname: 'box', port: 1 }],
  ['tcp://me@box:/base/?x', { hostname: 'box', port: 2375, basePath: '/base' }],
  ['::1', { hostname: '::1', port: 2375 }],
])('reads %s', (host, address) => {
  expect(parseHost(host).address).toMatchObject(address);
});

test.each(['ssh://$HOME@box', 'ssh://a%60id%60@box', 'ssh://a%20-oX@box', 'ssh://$(id)', 'ssh://a;b'])(
  'refuses %s, which has characters that a shell would interpret',
  (host) => {
    expect(() => parseHost(host)).toThrow('is not a host or user name');
  },
);

test('hexadecimal words between colons are not taken for an IPv6 address', () => {
  expect(() => parseHost('tcp://a:b:c')).toThrow('parse "tcp://a:b:c": invalid port ":c" after host');
});

test('an error does not reveal a password that contains a slash', () => {
  expect(() => parseHost('ssh://me:secret/x@box')).toThrow(/: invalid port after host$/);
});

test('a socket path that the system would truncate is refused', async () => {
  await expect(checkEndpoint(parseHost(`unix:///${'a'.repeat(110)}`))).rejects.toThrow('is too long');
});

function tlsFor(globals, env) {
  const DOCKER_CONFIG = temporaryFolder();
  writeFileSync(join(DOCKER_CONFIG, 'ca.pem'), 'usual');
  return defaultTls({ globals, env: { DOCKER_CONFIG, ...env } });
}

test.each([
  [{}, { DOCKER_TLS: '', DOCKER_TLS_VERIFY: '' }, undefined],
  [{}, { DOCKER_TLS: '0' }, false],
  [{}, { DOCKER_TLS_VERIFY: '0' }, true],
  [{ tls: false }, { DOCKER_TLS: '1' }, undefined],
  [{ tls: false }, { DOCKER_TLS_VERIFY: '1' }, true],
  [{ tlsVerify: false }, { DOCKER_TLS_VERIFY: '1' }, false],
])('with the flags %j and the variables %j, TLS verification is %s', (globals, env, verify) => {
  expect(tlsFor(globals, env)?.verify).toBe(verify);
});

test('--config does not change the folder of the certificates', () => {
  expect(String(tlsFor({ tlsVerify: true, config: temporaryFolder() }).ca)).toBe('usual');
});
