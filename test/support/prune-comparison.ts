import fc from 'fast-check';
import { expect } from 'vitest';
import { callEngine } from './engine-relay.ts';
import { engineRuns } from './properties.ts';
import { addition } from './sandbox.ts';

const label = fc.constantFrom({}, { keep: 'yes' }, { keep: 'no' });
const some = (record) => fc.array(fc.record(record), { minLength: 1, maxLength: 4 });
const pick = fc.nat(7);
const states = fc.record({
  volumes: some({ Labels: label, DriverOpts: fc.constantFrom({}, {}, { type: 'tmpfs', device: 'tmpfs' }) }),
  networks: some({ Labels: label }),
  images: some({ Labels: label, parent: pick, tags: fc.nat(2) }),
  containers: some({
    Labels: label,
    image: pick,
    namesImageBy: fc.constantFrom('tag', 'tag', 'ID', 'short ID', 'digest'),
    volume: pick,
    network: pick,
    runs: fc.boolean(),
  }),
  // These tags are added after the `until` time. A name may be new, or may move from another image.
  laterTags: some({ image: pick, repo: fc.constantFrom('alias', 'example.test/alias', 'first image') }),
});
const commands = fc.tuple(
  fc.constantFrom(
    'system prune --volumes',
    'system prune -a',
    'system prune -a --volumes',
    'image prune',
    'image prune -a',
    'image prune -a',
    'volume prune -a',
  ),
  fc.constantFrom(
    '',
    '',
    '--filter label=keep',
    '--filter label!=keep=yes',
    '--filter label!=keep=yes --filter label!=keep=no',
    '--filter until=$UNTIL',
    '--filter until=$UNTIL',
  ),
);

/** Adds objects to those that the last round left. Resolves to a time at which only some of the new objects existed. */
async function populate({ api, get, post }, round, { volumes, networks, images, containers, laterTags }) {
  const nameOf = (kind, at, all) => `${kind}-${round}-${at % all.length}`;
  for (const [at, volume] of volumes.entries())
    await post('/volumes/create', { ...volume, Name: nameOf('volume', at, volumes) });
  for (const [at, network] of networks.entries())
    await post('/networks/create', { ...network, Name: nameOf('net', at, networks) });
  const ids = [(await get('/images/busybox/json')).Id];
  for (const [at, { Labels, parent, tags }] of images.entries()) {
    const { Id: source } = await post('/containers/create', { Image: ids[parent % ids.length] });
    const { Id } = await post(`/commit?container=${source}&comment=${round}-${at}`, { Labels });
    await api('DELETE', `/containers/${source}`);
    for (let tag = 0; tag < tags; tag++) await post(`/images/${Id}/tag?repo=${nameOf('image', at, images)}&tag=${tag}`);
    ids.push(Id);
  }
  let until = '';
  for (const { Labels, image, namesImageBy, volume, network, runs } of containers) {
    const { Id: ID, RepoTags, RepoDigests } = await get(`/images/${ids[image % ids.length]}/json`);
    const names = { ID, 'short ID': ID.slice(7, 19), tag: RepoTags?.[0], digest: RepoDigests?.[0] };
    const { Id } = await post('/containers/create', {
      ...{ Image: names[namesImageBy] ?? ID, Cmd: ['sleep', '300'], Labels, Volumes: { '/anonymous': {} } },
      HostConfig: { Binds: [`${nameOf('volume', volume, volumes)}:/v`], NetworkMode: nameOf('net', network, networks) },
    });
    if (runs) await post(`/containers/${Id}/start`);
    until ||= (await get('/info')).SystemTime;
  }
  for (const { image, repo } of laterTags) {
    const name = repo === 'first image' ? nameOf('image', 0, images) : repo;
    await post(`/images/${ids[image % ids.length]}/tag?repo=${name}&tag=0`);
  }
  return until;
}

/** Compares dry runs with real prunes on randomly generated objects. The test file of each image store calls this. */
export function testPrunePreviewsOn({ sh, get, env }) {
  const api = (method, path, json) => callEngine(env().DOCKER_HOST, method, path, json);
  const post = async (path, json) => JSON.parse((await api('POST', path, json)) || '{}');

  addition('a dry run lists exactly what the real prune then deletes', { timeout: 900_000 }, async () => {
    let round = 0;
    const property = fc.asyncProperty(states, commands, async (state, [command, filter]) => {
      // Volumes have no `until` filter.
      fc.pre(!(command.includes('volume') && filter.includes('until')));
      for (const { Id } of await get('/containers/json')) await post(`/containers/${Id}/kill`);
      await api('POST', '/networks/prune');
      await api('POST', '/images/create?fromImage=busybox&tag=latest');
      const UNTIL = await populate({ api, get, post }, round++, state);
      const images = (await get('/images/json?all=1')).map(({ Id }) => Id);
      // A real prune also lists layers, which a dry run cannot identify, so those lines are ignored.
      const output = await sh(
        `lines() { grep -vE '^(Dry run|Total|$)' | awk -v known='${images.join(' ')}' '$1 != "deleted:" || index(known, $2)' | sort; }
        docker ${command} ${filter} --dry-run </dev/null >foretold || echo 'the dry run failed'
        docker ${command} ${filter} -f >deleted || echo 'the prune failed'
        diff <(lines <foretold) <(lines <deleted)`,
        { UNTIL },
      );
      expect(output).toBe('');
    });
    await fc.assert(property, engineRuns(8));
  });
}
