import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';
import { shell } from '../../support/shell.ts';
import { emptySwarm } from './support.ts';

// The snapshots were written by docker 28.2.2, through BERTH_TEST_CLI.

const copyFixtures = `cp '${resolve('test/unit/stack/fixtures')}'/* .`;

test('stack config prints every key as docker does', async () => {
  const output = await shell(`${copyFixtures}; docker stack config -c every-key.yml | sed "s|$PWD|/here|"`);
  await expect(output).toMatchFileSnapshot('fixtures/every-key.config.txt');
});

/** The fields for which the engine distinguishes zero or false from an absent value. */
const OPTIONAL = ['Init', 'StopGracePeriod', 'Replicas', 'MaxAttempts', 'Delay', 'Window'];

/** Sorts the keys, and removes the values that the engine treats as absent. Empty objects are kept. */
function canonical(value, parent) {
  if (Array.isArray(value)) return value.map(canonical);
  if (typeof value !== 'object') return typeof value === 'string' ? value.replace(/^\/.*\/home\//, '/here/') : value;
  const says = ([key, field]) =>
    field?.length !== 0 && field ? true : field !== null && (OPTIONAL.includes(key) || /Labels|Options/.test(parent));
  const fields = Object.entries(value).filter(says);
  return Object.fromEntries(fields.sort().map(([key, field]) => [key, canonical(field, key)]));
}

test("stack deploy sends docker's requests for every key", async () => {
  const stored = (...names) => names.map((Name) => ({ ID: `id-of-${Name}`, Spec: { Name } }));
  const engine = await fakeEngineInProcess({
    ...emptySwarm,
    'GET /networks/street': { Name: 'street', Scope: 'swarm' },
    'GET /secrets': stored('token', 'shop_pin', 'the-key'),
    'GET /configs': stored('menu', 'the-sign'),
    'GET /distribution/shop/till:1/json': {
      Descriptor: { digest: `sha256:${'a'.repeat(64)}` },
      Platforms: [{ architecture: 'amd64', os: 'linux' }],
    },
  });
  // The advice on deprecated keys is berth's own, so only the keys are compared.
  // The mount of an image is left out: docker sends it, but berth knows that the engine would refuse it.
  const output = await engine.shCli(
    `${copyFixtures}; sed -i '/type: image/d' every-key.yml
    docker stack deploy -c every-key.yml shop 2>errors | sort; sed -E 's/^(container_name|expose): .+/\\1: <advice>/' errors`,
  );
  const requests = engine.calls
    .filter(({ route }) => route.startsWith('POST'))
    .map(({ route, body }) => stringify({ [route]: canonical(JSON.parse(body)) }));
  await expect(output + requests.sort().join('')).toMatchFileSnapshot('fixtures/every-key.deploy.txt');
});
