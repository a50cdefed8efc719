import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseDotenv } from '../../../src/features/containers/request/parse/dotenv.ts';
import { buildRequest, containerSettings } from '../../../src/features/containers/request/request.ts';
import { evaluate, tokenize } from '../../../src/flags/tokenize.ts';
import { encodeFilters } from '../../../src/values/filters.ts';
import { temporaryFolder } from '../../support/shell.ts';

// At these sizes, copying a list for each item would take minutes, and spreading it into arguments would overflow the
// stack.
const COUNT = 50_000;
const many = (make, length = COUNT) => Array.from({ length }, (_, index) => make(index));

function requestFor(words) {
  const { occurrences } = tokenize(words, containerSettings);
  return buildRequest(evaluate(containerSettings, occurrences), ['busybox'], { env: {}, os: 'linux', proxies: [] });
}

test.each([
  ['-e', (n) => `V${n}=1`, ({ Config }) => Config.Env],
  ['-v', (n) => `/v${n}`, ({ Config }) => Config.Volumes],
  ['-v', (n) => `data${n}:/v`, ({ HostConfig }) => HostConfig.Binds],
  ['-p', (n) => `${n}:80`, ({ HostConfig }) => HostConfig.PortBindings['80/tcp']],
  ['--network', (n) => `net${n}`, ({ NetworkingConfig }) => NetworkingConfig.EndpointsConfig],
])('%s can be given 50,000 times (%#)', (flag, value, part) => {
  expect(Object.keys(part(requestFor(many((n) => [flag, value(n)]).flat()))).length).toBe(COUNT);
});

test('every port can be published', () => {
  expect(Object.keys(requestFor(['-p', '1-65535:1-65535']).HostConfig.PortBindings).length).toBe(65535);
});

test('an env file can have more lines than a JavaScript call can have arguments', () => {
  const path = join(temporaryFolder(), 'vars');
  writeFileSync(path, many((n) => `V${n}=1\n`, 300_000).join(''));
  expect(requestFor(['--env-file', path]).Config.Env.length).toBe(300_000);
});

test('a quoted value in a dotenv file can hold millions of escapes', () => {
  expect(parseDotenv(`A="${'\\n'.repeat(4e6)}"`, '.env', {})[0].length).toBe(2 + 4e6);
});

test('a filter can be given 50,000 times', () => {
  expect(Object.keys(JSON.parse(encodeFilters(many((n) => ['id', `${n}`]))).id).length).toBe(COUNT);
});

test('a list flag does not keep values from an earlier command line', () => {
  requestFor(['-e', 'A=1']);
  expect(requestFor(['-e', 'B=2']).Config.Env).toEqual(['B=2']);
});
