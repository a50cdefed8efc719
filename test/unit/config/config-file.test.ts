import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseAuthVariable } from '../../../src/config/auth-variable.ts';
import { configPath, loadConfig } from '../../../src/config/config-file.ts';
import { parseContextMeta } from '../../../src/config/context-store.ts';
import { hostOf } from '../../../src/config/credentials.ts';
import { proxyVariables } from '../../../src/config/proxies.ts';
import { updateConfig } from '../../../src/config/update-config.ts';
import { temporaryFolder } from '../../support/shell.ts';

function folderWith(text) {
  const folder = temporaryFolder();
  writeFileSync(configPath(folder), text, 'latin1');
  return folder;
}

const switchContext = (folder) =>
  updateConfig(folder, new AbortController().signal, (config) => {
    config.currentContext = 'new';
  });

test.each([
  ['a stray brace', '{"currentContext":"far"}}', 'far', undefined],
  ['NUL bytes at the end', '{"currentContext":"far"}\0\0', 'far', undefined],
  ['Latin-1 in a setting', '{"psFormat":"é","currentContext":"far"}', 'far', /line 1 is not valid UTF-8/],
  ['Latin-1 elsewhere', '{"note":"é","currentContext":"far"}', 'far', undefined],
  ['a value of the wrong type', '{"psFormat":5,"currentContext":"far"}', 'far', /ConfigFile.psFormat of type string/],
  ['a login that is not valid base64', '{"auths":{"r":{"auth":"?"}},"currentContext":"far"}', 'far', /illegal base64/],
  ['a trailing comma', '{"currentContext":"far",\n}', undefined, /invalid character '}'.*line 2/],
  ['no closing brace', '{"currentContext":"far"', undefined, /unexpected EOF/],
])('a file with %s selects the same context as it does in docker', (_, text, context, warning) => {
  const loaded = loadConfig(folderWith(text));
  expect(loaded.config.currentContext).toBe(context);
  expect(loaded.warning).toEqual(warning && expect.stringMatching(warning));
});

test('a file above the size limit is an error, because ignoring it could select the wrong engine', () => {
  expect(() => loadConfig(folderWith(' '.repeat(17 << 20)))).toThrow('larger than the limit');
});

test('nested keys are not case-sensitive', () => {
  const { config } = loadConfig(folderWith('{"PROXIES":{"default":{"HTTPProxy":"p"}}}'));
  expect(proxyVariables(config, undefined)).toEqual(['HTTP_PROXY=p', 'http_proxy=p']);
});

test.each([
  ['unknown keys', '{"auths":{"r":{"later":1}},"later":[null]}', { auths: { r: { later: 1 } }, later: [null] }],
  ['a value of the wrong type', '{"experimental":true}', { experimental: true }],
  [
    'the entries of both copies of a map that appears twice',
    '{"aliases":{"a":"1"},"Aliases":{"b":"2"}}',
    { aliases: { a: '1', b: '2' } },
  ],
  ['everything except a stray brace', '{"CurrentContext":"old","psFormat":"f"}}', { psFormat: 'f' }],
])('a rewrite keeps %s', async (_, text, kept) => {
  const folder = folderWith(text);
  await switchContext(folder);
  expect(JSON.parse(readFileSync(configPath(folder), 'utf8'))).toEqual({ auths: {}, ...kept, currentContext: 'new' });
});

test.each(['{"a":1', '{"a":1},"auths":{}}', '{"a":"é"}', '{"auths":["x"]}', '[]'])(
  'the damaged file %s is never rewritten',
  async (text) => {
    const folder = folderWith(text);
    await expect(switchContext(folder)).rejects.toThrow('config.json is left as it is');
    expect(readFileSync(configPath(folder), 'latin1')).toBe(text);
  },
);

test("a context's keys are not case-sensitive", () => {
  expect(parseContextMeta('{"name":"a","endpoints":{"docker":{"host":"tcp://far:1"}}}', 'meta.json')).toEqual({
    Name: 'a',
    Metadata: {},
    Endpoints: { docker: { Host: 'tcp://far:1', SkipTLSVerify: false } },
  });
});

test.each([
  '{"Endpoints":{"docker":{"SkipTLSVerify":"false"}}}',
  '{"Endpoints":{"docker":"tcp://far:1"}}',
  '{"Metadata":{"Description":5}}',
  '{}}',
])('the context %s is refused', (text) => {
  expect(() => parseContextMeta(text, 'meta.json')).toThrow('parsing meta.json: ');
});

test.each([
  ['{"credsStore":"x"}', 'unknown field "credsStore"'],
  ['{"auths":{"r":{"username":"u"}}}', 'unknown field "username"'],
  ['{"auths":{"r":{}}}', 'missing key `auth` for r'],
  ['{}{}', 'more than one JSON object'],
])('DOCKER_AUTH_CONFIG=%s is refused', (text, message) => {
  expect(() => parseAuthVariable(text)).toThrow(message);
});

test.each([
  ['https://me@r.test:5000/v2/', 'r.test:5000'],
  ['https://r.test?x', 'r.test'],
  ['r.test/team', 'r.test'],
  ['http://[::1]:5000', '[::1]:5000'],
])('the host of %s is %s', (server, host) => {
  expect(hostOf(server)).toBe(host);
});
