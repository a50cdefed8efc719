import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { blobName, tarOf } from '../../support/image-archive.ts';
import {
  BASE,
  ID,
  IMAGE_ROUTE,
  kindOf,
  LOAD_ROUTE,
  recordOf,
  savedLayout,
  TAG_ROUTE,
  TOP,
  twoEngines,
} from './engines.ts';

const SEND = 'docker send --to $TO app';
const OTHER_FILES = ['index.json', 'manifest.json', 'oci-layout'];

test('it saves once by ID, leaves out the base, compresses the rest, and tags last', async () => {
  const { sh, source, target, uploads } = await twoEngines();
  expect(await sh(SEND)).toBe('app\n');
  expect(source.callsTo('GET /images/get').map(({ query }) => query)).toEqual([{ names: ID }]);
  expect(await uploads()).toEqual([[blobName('config'), blobName(TOP), ...OTHER_FILES]]);
  expect(target.callsTo(LOAD_ROUTE)[0].body.length).toBeLessThan(TOP.length / 5);
  expect(target.calls.at(-1)).toMatchObject({
    route: TAG_ROUTE,
    query: { repo: 'docker.io/library/app', tag: 'latest' },
  });
});

test('a layer that the target has on another parent is sent', async () => {
  const { sh, uploads } = await twoEngines({ target: { 'GET /images/base/json': recordOf(['other', TOP]) } });
  await sh(SEND);
  expect((await uploads())[0]).toEqual(expect.arrayContaining([blobName(BASE), blobName(TOP)]));
});

test("a layer that occurs again above the target's base is sent, even if the archive has it as a link", async () => {
  const layers = ['a/layer.tar', 'b/layer.tar', 'c/layer.tar'];
  const { sh, uploads } = await twoEngines({
    source: {
      ...kindOf({ ApiVersion: '1.41' }),
      'GET /images/app/json': recordOf([BASE, TOP, BASE]),
      'GET /images/get': await tarOf({
        'a/layer.tar': BASE,
        'b/layer.tar': TOP,
        'c/layer.tar': { linkTo: '../a/layer.tar' },
        'manifest.json': JSON.stringify([{ Config: 'config.json', Layers: layers }]),
      }),
    },
    target: { 'GET /images/base/json': recordOf([BASE, TOP]) },
  });
  await sh(SEND);
  expect(await uploads()).toEqual([['a/layer.tar', 'c/layer.tar', 'manifest.json']]);
});

test('an image that the target has is only tagged', async () => {
  const { sh, source, target } = await twoEngines({ target: { [IMAGE_ROUTE]: recordOf([BASE, TOP]) } });
  expect(await sh(SEND)).toBe('app\n');
  expect(source.callsTo('GET /images/get')).toEqual([]);
  expect(target.callsTo(TAG_ROUTE)).toHaveLength(1);
});

test.each([
  ['the same settings is reused', { Cmd: ['a'], Hostname: 'builder', Labels: null }, 0],
  ['another command is not reused', { Cmd: ['b'] }, 1],
])('across stores, an image of the same age and layers with %s', async (_, Config, loads) => {
  const { sh, target } = await twoEngines({
    source: {
      ...kindOf({ isContainerd: true }),
      'GET /images/app/json': recordOf([BASE, TOP], { Config: { Cmd: ['a'] } }),
    },
    target: {
      'GET /images/json': [{ Id: ID, Created: Date.UTC(2025, 0, 1) / 1000 }],
      [IMAGE_ROUTE]: recordOf([BASE, TOP], { Config }),
    },
  });
  expect(await sh(SEND)).toBe('app\n');
  expect(target.callsTo(LOAD_ROUTE)).toHaveLength(loads);
});

test('an image that is named by its ID gets no tag, and its ID on the target is printed', async () => {
  const short = ID.slice(7, 19);
  const { sh, target } = await twoEngines({ source: { [`GET /images/${short}/json`]: recordOf([BASE, TOP]) } });
  expect(await sh(`docker send --to $TO ${short}`)).toBe('sha256:<id>\n');
  expect(target.callsTo(TAG_ROUTE)).toEqual([]);
});

test('layers that are compressed already are not compressed again', async () => {
  const blobs = [BASE, TOP].map((layer) => gzipSync(layer));
  const { sh, target, uploads } = await twoEngines({
    source: { ...kindOf({ isContainerd: true }), 'GET /images/get': await savedLayout(blobs) },
  });
  await sh(SEND);
  expect(await uploads()).toEqual([[blobName('config'), blobName(blobs[1]), ...OTHER_FILES]]);
  expect(String(target.callsTo(LOAD_ROUTE)[0].body)).toMatch(/^blobs\//);
});

test('the containerd store is read once, through a temporary file that does not remain', async () => {
  const { sh, source, uploads } = await twoEngines({ source: kindOf({ isContainerd: true }) });
  expect(await sh(`${SEND}; ls -A $TMPDIR`)).toBe('app\n');
  expect(source.callsTo('GET /images/get')).toHaveLength(1);
  expect(await uploads()).toEqual([[blobName('config'), blobName(TOP), ...OTHER_FILES]]);
});

test('a dry run prints the plan, and changes nothing', async () => {
  const { sh, target } = await twoEngines();
  expect(await sh(`${SEND} --dry-run`)).toBe(
    'app: would send 1 of 2 layers (10kB), and skip 110kB that the target has\n',
  );
  expect(target.calls.filter(({ route }) => !route.startsWith('GET'))).toEqual([]);
});

test('a terminal shows the bytes that were sent and saved', async () => {
  const { sh } = await twoEngines();
  expect(await sh(`terminal '${SEND}'`)).toMatch(/app: sent 1 of 2 layers in \d+B, saved 12\dkB.*app\n$/s);
  expect(await (await twoEngines()).sh(`TERM=dumb terminal '${SEND}'`)).toMatch(/^app: sent 1 of 2 [\w ,]+\napp\n$/);
});
