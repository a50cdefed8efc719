// The rules of each image store. test/support/prune-comparison.ts checks the same rules against real engines.
import { describe, expect, test } from 'vitest';
import { containersOn } from '../../support/fake-state.ts';
import { dryRun } from './support.ts';

const idOf = (letter) => `sha256:${letter.repeat(64)}`;
const [A, B, C, DIGEST] = [...'abcd'].map(idOf);
const image = (Id, RepoTags, fields) => ({ Id, RepoTags, Created: 100, Size: 1000, SharedSize: 0, ...fields });
const untagged = (...names) => names.map((name) => `untagged: ${name}`);
const deleted = (...ids) => ids.map((id) => `deleted: ${id}`);

/** The route that lists these images. Like a real engine, it lists an unnamed parent only with `all`. */
function imagesOn(images) {
  const isParent = ({ Id }) => images.some(({ ParentId }) => ParentId === Id);
  const list = (response, { query }) => {
    const { dangling } = JSON.parse(query.filters ?? '{}');
    const isListed = (one) => (one.RepoTags.length > 0 ? !dangling : query.all === '1' || !isParent(one));
    const withSizes = (one) => (query['shared-size'] === '1' ? one : { ...one, SharedSize: -1 });
    response.end(JSON.stringify(images.filter(isListed).map(withSizes)));
  };
  return { 'GET /images/json': list };
}

/** The routes of a container that was created from the image `ImageID`, under the name `given`. */
function usedAs(given, ImageID, { shown = given } = {}) {
  return {
    ...containersOn([{ Id: 'c1', Names: ['/c1'], State: 'exited', Created: 100, Image: shown, ImageID }]),
    'GET /containers/c1/json': { Config: { Image: given } },
  };
}

describe('image prune --dry-run on the classic store', () => {
  const preview = (line, images, routes) => dryRun(line, { ...imagesOn(images), ...routes });

  test('lists only dangling images without --all', async () => {
    const images = [image(A, ['app:1']), image(B, ['<none>:<none>'])];
    expect(await preview('image prune', images)).toEqual({ listed: deleted(B), space: '1kB' });
  });

  test('lists each name before its image, and a digest with the last tag of its repository', async () => {
    const images = [image(A, ['web:1', 'app:2', 'app:1'], { RepoDigests: [`app@${DIGEST}`] })];
    expect((await preview('image prune -a', images)).listed).toEqual([
      ...untagged('app:1', 'app:2', `app@${DIGEST}`, 'web:1'),
      ...deleted(A),
    ]);
  });

  test.for([
    [['app:1'], [], []],
    [['app:1'], [`app@${DIGEST}`], []],
    [['app:1', 'app:2'], [], ['app:1']],
    [['example.test/web:1', 'web:1'], [], ['web:1']],
    [['app:1', 'web:1'], [`app@${DIGEST}`], ['app:1', `app@${DIGEST}`]],
  ])('an image in use with the tags %j and the digests %j loses %j', async ([tags, RepoDigests, lost]) => {
    expect(await preview('image prune -a', [image(A, tags, { RepoDigests })], usedAs(tags[0], A))).toEqual({
      listed: untagged(...lost),
      space: '0B',
    });
  });

  test('deletes an unnamed parent with its last child, and counts its layers once', async () => {
    const images = [image(A, [], { Size: 600, SharedSize: 600 }), image(B, [], { ParentId: A, SharedSize: 600 })];
    expect(await preview('image prune', images)).toEqual({ listed: deleted(B, A), space: '1kB' });
  });

  test.for([
    ['has a name', [image(A, ['base:1'], { Size: 600 })]],
    ['has another child', [image(A, [], { Size: 600 }), image(C, ['app:1'], { ParentId: A })]],
  ])('keeps a parent that %s', async ([, others]) => {
    const images = [image(B, [], { ParentId: A }), ...others];
    expect(await preview('image prune', images)).toEqual({ listed: deleted(B), space: '400B' });
  });

  test('does not count the layers that an image shares with an unrelated one', async () => {
    const images = [image(A, ['app:1'], { SharedSize: 700 }), image(B, [], { SharedSize: 700 })];
    expect((await preview('image prune', images)).space).toBe('300B');
  });

  test('applies the until and label filters', async () => {
    const images = [image(A, []), image(B, [], { Created: 300 }), image(C, [], { Labels: { keep: '' } })];
    expect((await preview('image prune --filter until=200 --filter label!=keep', images)).listed).toEqual(deleted(A));
  });

  test('system prune also lists an image whose only container it would remove', async () => {
    const { listed } = await preview('system prune -a', [image(A, ['app:1'])], usedAs('app:1', A));
    expect(listed).toEqual(['c1', ...untagged('app:1'), ...deleted(A)]);
  });
});

describe('image prune --dry-run on the containerd store', () => {
  const store = {
    'GET /info': {
      Swarm: {},
      DriverStatus: [
        ['other', ''],
        ['driver-type', 'io.containerd.snapshotter.v1'],
      ],
    },
  };
  const preview = (line, images, routes) => dryRun(line, { ...store, ...imagesOn(images), ...routes });
  const manifest = (ID, Content) => ({ ID, Size: { Content } });

  test('lists only dangling images without --all, under their IDs', async () => {
    const images = [image(A, ['app:1']), image(B, [])];
    expect(await preview('image prune', images)).toEqual({ listed: [...untagged(B), ...deleted(B)], space: '1kB' });
  });

  test.for([
    ['app', ['app:1', 'app:2']],
    ['app:1', ['app:2', 'app:latest']],
    [`app:1@${DIGEST}`, ['app:2', 'app:latest']],
    [A, ['app:1', 'app:2']],
    [A.replace('sha256:', ''), ['app:1', 'app:2']],
    ['aaaaaaaaaaaa', ['app:1', 'app:2']],
    [`app@${A}`, ['app:1', 'app:2']],
  ])('an image that a container uses as %s loses only %j', async ([given, lost]) => {
    const images = [image(A, ['app:latest', 'app:2', 'app:1'])];
    expect(await preview('image prune -a', images, usedAs(given, A))).toEqual({
      listed: untagged(...lost),
      space: '0B',
    });
  });

  test('a container protects its name even after the name has moved to another image', async () => {
    const images = [image(A, []), image(B, ['app:1'])];
    expect((await preview('image prune -a', images, usedAs('app:1', A, { shown: A }))).listed).toEqual([]);
  });

  test('a container that was removed during the dry run protects nothing', async () => {
    const routes = { ...usedAs(A, A), 'GET /containers/c1/json': undefined };
    expect((await preview('image prune -a', [image(A, ['app:1'])], routes)).listed).toEqual([
      ...untagged('app:1'),
      ...deleted(A),
    ]);
  });

  test('lists the manifests that are present and that no remaining image has', async () => {
    const images = [
      image(A, [], { Manifests: [manifest('own', 300), manifest('shared', 100), manifest('absent', 0)] }),
      image(B, ['app:1'], { Manifests: [manifest('shared', 100)] }),
    ];
    expect((await preview('image prune', images)).listed).toEqual([...untagged(A), ...deleted(A, 'own')]);
  });

  test('lists a manifest once when two deleted images share it', async () => {
    const images = [A, B].map((Id) => image(Id, [], { Manifests: [manifest('shared', 100)] }));
    const { listed } = await preview('image prune', images);
    expect(listed).toEqual([...untagged(A), ...deleted(A, 'shared'), ...untagged(B), ...deleted(B)]);
  });

  test('estimates the space from the compressed size, less the share of layers that other images use', async () => {
    const images = [image(A, [], { Manifests: [manifest('own', 200)], SharedSize: 200 })];
    expect((await preview('image prune', images)).space).toBe('150B');
  });

  test('counts no space for a deleted parent whose child remains', async () => {
    const images = [image(A, [], { Size: 600 }), image(B, ['app:1'], { ParentId: A })];
    expect(await preview('image prune', images)).toEqual({ listed: [...untagged(A), ...deleted(A)], space: '0B' });
  });

  test('counts the layers of a parent once when its child is deleted too', async () => {
    const images = [image(A, [], { Size: 600, SharedSize: 600 }), image(B, ['app:1'], { ParentId: A })];
    expect((await preview('image prune -a', images)).space).toBe('1kB');
  });
});
