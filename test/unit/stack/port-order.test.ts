import { expect, test } from 'vitest';
import { fakeEngineInProcess } from '../../support/fake-engine.ts';
import { emptySwarm } from './support.ts';

// The snapshot was written by docker 28.2.2, through BERTH_TEST_CLI.

const listOf = (length, numberAt) => Array.from({ length }, (_, at) => numberAt(at));

/** The published numbers of each service's ports. Between them, these lists take every path through the sort. */
const LISTS = {
  short: listOf(12, (at) => at % 3),
  'two-ranges': listOf(22, (at) => 7100 + (at % 11)),
  'three-long-ranges': listOf(90, (at) => 1 + (at % 30)),
  'mostly-unpublished': listOf(40, (at) => (at % 9 ? 0 : 50 - at)),
  falling: listOf(60, (at) => (at % 15 === 7 ? 200 : 100 - at)),
  'nearly-sorted': listOf(60, (at) => (at === 5 || at === 55 ? 15 : at >> 1)),
  'many-misplaced': listOf(64, (at) => (at % 8 === 4 ? 3 : at >> 1)),
  scattered: listOf(80, (at) => (at * at * 7 + at) % 23),
  'always-lopsided': [18, 9, 11, 18, 10, 14, 0, 1, 16, 16, 7, 3, 19, 14, 19, 9, 6, 19, 0, 6, 7, 6, 0, 11, 14, 16],
};

test('ports that share a published number are sent in the same order as docker sends them', async () => {
  // A number may be published once for each protocol. 0 means that the port is not published.
  const portsOf = (numbers) =>
    numbers.flatMap((published, at) => {
      const protocol = ['tcp', 'udp', 'sctp'][published && numbers.slice(0, at).filter((n) => n === published).length];
      return protocol ? { target: at + 1, published, protocol, mode: 'host' } : [];
    });
  const services = Object.entries(LISTS).map(([name, numbers]) => [name, { image: 'a', ports: portsOf(numbers) }]);
  const engine = await fakeEngineInProcess(emptySwarm);
  const file = JSON.stringify({ services: Object.fromEntries(services) });
  await engine.shCli(`echo '${file}' | docker stack deploy -d --resolve-image never -c - s`);
  const lines = engine
    .callsTo('POST /services/create')
    .map(({ body }) => JSON.parse(body))
    .map(({ Name, EndpointSpec }) => `${Name}: ${EndpointSpec.Ports.map(({ TargetPort }) => TargetPort).join(' ')}\n`);
  expect(lines).toHaveLength(services.length);
  await expect(lines.sort().join('')).toMatchFileSnapshot('fixtures/port-order.txt');
});
