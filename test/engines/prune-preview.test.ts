import fc from 'fast-check';
import { expect } from 'vitest';
import { callEngine } from '../support/engine-relay.ts';
import { engineRuns } from '../support/properties.ts';
import { addition, useSandbox } from '../support/sandbox.ts';

const { sh, get, env } = useSandbox();
const api = (method, path, json) => callEngine(env().DOCKER_HOST, method, path, json);

const label = fc.constantFrom({}, { keep: 'yes' }, { keep: 'no' });
const some = (record) => fc.array(fc.record(record), { minLength: 1, maxLength: 4 });
const pick = fc.nat(7);
const states = fc.record({
  volumes: some({ Labels: label, DriverOpts: fc.constantFrom({}, {}, { type: 'tmpfs', device: 'tmpfs' }) }),
  networks: some({ Labels: label }),
  images: some({ Labels: label, parent: pick, tags: fc.nat(2) }),
  containers: some({ Labels: label, image: pick, volume: pick, network: pick, runs: fc.boolean() }),
});
const commands = fc.tuple(
  fc.constantFrom(
    'system prune --volumes',
    'system prune -a',
    'system prune -a --volumes',
    'image prune',
    'image prune -a',
    'volume prune -a',
  ),
  fc.constantFrom('', '', '--filter label=keep', '--filter label!=keep=yes'),
);

const post = async (path, json) => JSON.parse((await api('POST', path, json)) || '{}');

/** Adds to what the last round left. Resolves to the IDs of the images. */
async function populate(round, { volumes, networks, images, containers }) {
  const nameOf = (kind, at, all) => `${kind}-${round}-${at % all.length}`;
  for (const [at, volume] of volumes.entries())
    await post('/volumes/create', { ...volume, Name: nameOf('volume', at, volumes) });
  for (const [at, network] of networks.entries())
    await post('/networks/create', { ...network, Name: nameOf('net', at, networks) });
  const ids = ['busybox'];
  for (const [at, { Labels, parent, tags }] of images.entries()) {
    const { Id: source } = await post('/containers/create', { Image: ids[parent % ids.length] });
    const { Id } = await post(`/commit?container=${source}&comment=${round}-${at}`, { Labels });
    await api('DELETE', `/containers/${source}`);
    for (let tag = 0; tag < tags; tag++) await post(`/images/${Id}/tag?repo=${nameOf('image', at, images)}&tag=${tag}`);
    ids.push(Id);
  }
  for (const { Labels, image, volume, network, runs } of containers) {
    const { Id } = await post('/containers/create', {
      ...{ Image: ids[image % ids.length], Cmd: ['sleep', '300'], Labels, Volumes: { '/anonymous': {} } },
      HostConfig: { Binds: [`${nameOf('volume', volume, volumes)}:/v`], NetworkMode: nameOf('net', network, networks) },
    });
    if (runs) await post(`/containers/${Id}/start`);
  }
  return (await get('/images/json?all=1')).map(({ Id }) => Id);
}

addition('a dry run names what the prune then deletes', { timeout: 900_000 }, async () => {
  let round = 0;
  const property = fc.asyncProperty(states, commands, async (state, [command, filter]) => {
    for (const { Id } of await get('/containers/json')) await post(`/containers/${Id}/kill`);
    await api('POST', '/networks/prune');
    await api('POST', '/images/create?fromImage=busybox&tag=latest');
    const images = await populate(round++, state);
    // The engine names layers too. Which of its names an image in use keeps is left to chance.
    const output = await sh(`
      lines() { grep -vE '^(Dry run|Total|$)' | awk -v known='${images.join(' ')}' '$1 != "deleted:" || index(known, $2)' | sed 's/:[01]$//' | sort; }
      docker ${command} ${filter} --dry-run </dev/null | lines >foretold
      docker ${command} ${filter} -f | lines >deleted
      diff foretold deleted`);
    expect(output).toBe('');
  });
  await fc.assert(property, engineRuns(8));
});

addition("a dry run asks nothing, deletes nothing, and prints in prune's layout", async () => {
  const output = await sh(`
    docker run --name done busybox sh -c 'head -c 5000 /dev/zero >/f'
    docker container prune --dry-run </dev/null; state done
    docker container prune --dry-run --filter until=1h | tail -n 1
    fails docker container prune --dry-run --filter colour=red | tail -n 1
  `);
  expect(output).toMatchInlineSnapshot(`
    "Dry run: nothing was deleted. A prune would print about this:

    Deleted Containers:
    <id>

    Total reclaimed space: 5kB
    /done exited
    Total reclaimed space: 0B
    [exit 1]
    "
  `);
});
