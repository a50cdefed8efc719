import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cutAfter, refusal } from '../../support/fake-engine.ts';
import { blobName } from '../../support/image-archive.ts';
import { temporaryFolder } from '../../support/shell.ts';
import {
  BASE,
  ID,
  IMAGE_ROUTE,
  kindOf,
  LOAD_ROUTE,
  loaded,
  recordOf,
  savedLayout,
  TAG_ROUTE,
  TOP,
  twoEngines,
} from './engines.ts';

const SEND = 'status docker send --to $TO app';
const reply =
  (...messages) =>
  (response) =>
    response.end(messages.map((message) => JSON.stringify(message)).join('\n'));

const REFUSALS = [
  ['an error status', refusal(500, 'no space left'), 'Error response from daemon: no space left'],
  ['an error in the stream', reply({ errorDetail: { message: 'no space left' } }), 'no space left'],
  [
    'a failure to unpack',
    reply({ stream: `Loaded image ID: ${ID}\n` }, { stream: 'Error unpacking image: no space left\n' }),
    'Error unpacking image: no space left',
  ],
  ['an empty reply', reply(), 'the target did not report the ID of a loaded image: no reply'],
];

test.each(REFUSALS)('after %s, every layer is sent', async (_, refuse, reason) => {
  const answers = [refuse, loaded];
  const { sh, uploads } = await twoEngines({ target: { [LOAD_ROUTE]: (response) => answers.shift()(response) } });
  expect(await sh(SEND)).toBe(
    `WARNING: app: sending every layer, because the target refused the image without some: ${reason}\napp\n[exit 0]\n`,
  );
  expect((await uploads()).map((names) => names.includes(blobName(BASE)))).toEqual([false, true]);
});

test.each(REFUSALS)('after %s for the whole image, the tag does not move', async (_, refuse, reason) => {
  const { sh, target } = await twoEngines({ target: { 'GET /images/json': [], [LOAD_ROUTE]: refuse } });
  expect(await sh(SEND)).toBe(`cannot send app: ${reason}\n[exit 1]\n`);
  expect(target.callsTo(LOAD_ROUTE)).toHaveLength(1);
  expect(target.callsTo(TAG_ROUTE)).toEqual([]);
});

test.each([
  ['is removed if it has no name', [], 1],
  ['is kept if it has a name', ['other:latest'], 0],
])('an image that lacks layers after loading %s', async (_, RepoTags, removals) => {
  const Manifests = [{ Available: false, ImageData: { Platform: { os: 'linux', architecture: 'amd64' } } }];
  const { sh, target } = await twoEngines({
    target: { 'GET /images/json': [], [IMAGE_ROUTE]: recordOf([BASE, TOP], { Manifests, RepoTags }) },
  });
  expect(await sh(SEND)).toBe('cannot send app: the target lacks some of its layers after loading it\n[exit 1]\n');
  expect(target.callsTo(`DELETE /images/${ID}`)).toHaveLength(removals);
  expect(target.callsTo(TAG_ROUTE)).toEqual([]);
});

test('a lost connection to the target is reported, and not tried again', async () => {
  const { sh, target } = await twoEngines({ target: { [LOAD_ROUTE]: (response) => response.destroy() } });
  expect(await sh(SEND)).toMatch(
    /^cannot send app: unexpected EOF: .* lost during POST \/images\/load .*\n\[exit 1]\n$/,
  );
  expect(target.callsTo(LOAD_ROUTE)).toHaveLength(1);
});

test.each([
  ['ends its archive early', (half) => half, 'the archive is cut short in the middle of'],
  ['drops the connection', cutAfter, 'was lost during GET /images/get'],
  [
    'refuses to save',
    () => refusal(500, 'disk full'),
    'the source cannot save it: Error response from daemon: disk full',
  ],
])('a source that %s moves no tag', async (_, answer, reason) => {
  const half = (await savedLayout([BASE, TOP])).subarray(0, 115_000);
  const { sh, target } = await twoEngines({ source: { 'GET /images/get': answer(half) } });
  const output = await sh(SEND);
  expect(output).toMatch(/^cannot send app: .*\n\[exit 1]\n$/);
  expect(output).toContain(reason);
  expect(target.callsTo(TAG_ROUTE)).toEqual([]);
});

test.each([
  ['does not exist', 'TMPDIR=$PWD/none', 0],
  ['has no room for the image', '', 1e15],
  ['stops taking data', 'trap "" XFSZ; ulimit -f 20;', 0],
])('if the temporary folder %s, the source is asked twice', async (_, setting, Size) => {
  const { sh, source, uploads } = await twoEngines({
    source: { ...kindOf({ isContainerd: true }), 'GET /images/app/json': recordOf([BASE, TOP], { Size }) },
  });
  expect(await sh(`${setting} ${SEND}`)).toBe('app\n[exit 0]\n');
  expect(source.callsTo('GET /images/get')).toHaveLength(2);
  expect((await uploads())[0]).toContain(blobName(TOP));
});

test('it goes on past a missing image, an empty name and a digest', async () => {
  const { sh } = await twoEngines({ source: { '*': refusal(404, 'No such image') } });
  expect(await sh(`status docker send --to $TO missing "$UNSET" app@${ID} app`)).toBe(
    [
      'app',
      'cannot send missing: Error response from daemon: No such image',
      'cannot send "": the name of the image is empty',
      'cannot send app@sha256:<id>: an engine accepts a digest only from a registry; tag the image first',
      '[exit 1]\n',
    ].join('\n'),
  );
});

test('Ctrl-C during the probe waits for it and removes it', async () => {
  const loading = join(temporaryFolder(), 'loading');
  const { sh, target } = await twoEngines({
    target: {
      ...kindOf({ isContainerd: true }),
      [LOAD_ROUTE]: (response) => {
        writeFileSync(loading, '');
        setTimeout(loaded, 700, response);
      },
      '*': {},
    },
  });
  const output = await sh(`set -m; docker send --to $TO app & set +m
    eventually 'test -e ${loading}'; kill -INT $!; status wait $! 2>/dev/null`);
  expect(output).toBe('[exit 130]\n');
  expect(target.calls.at(-1).route).toMatch(/^DELETE \/images\/berth-send-probe:/);
});

test.for([
  [2, 'app\n[exit 0]\n'],
  [3, `cannot send app: Error response from daemon: NotFound: content digest sha256:<id>: not found\n[exit 1]\n`],
])('a send is tried three times when the target loses content meanwhile (%i failures)', async ([failures, output]) => {
  let calls = 0;
  const vanished = refusal(404, `NotFound: content digest ${ID}: not found`);
  const listImages = (response) => (calls++ < failures ? vanished(response) : response.end('[]'));
  const { sh } = await twoEngines({ target: { 'GET /images/json': listImages } });
  expect(await sh(SEND)).toBe(output);
});
