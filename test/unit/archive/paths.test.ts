import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { singleFileArchive } from '../../../src/archive/pack.ts';
import { fakeEngine, refusal } from '../../support/fake-engine.ts';

const ARCHIVE = await buffer(singleFileArchive('a', Buffer.alloc(0)));
const engine = () =>
  fakeEngine({
    'GET /images/get': (response, { query }) =>
      query.names === '' ? refusal(400, 'invalid reference format')(response) : response.end(ARCHIVE),
    'POST /images/load': (response, { body }) => response.end(JSON.stringify({ stream: `${body}` })),
  });

test('save with an empty image name fails, and does not change the output file', async () => {
  const { shCli } = await engine();
  expect(
    await shCli(
      `echo precious >backup; fails_with 'invalid reference format' docker save -o backup ""; cat backup; ls -A`,
    ),
  ).toBe('[exit 1]\nprecious\nbackup\n');
});

test.each([
  ['none/out', 'failed to save image: invalid output path: stat none: no such file or directory'],
  ['file/out', 'failed to save image: invalid output path: stat file: not a directory'],
  ['folder', 'failed to save image: cannot write to a directory'],
])('save -o %s is refused', async (path, message) => {
  const { shCli } = await engine();
  expect(await shCli(`touch file; mkdir folder; docker save -o ${path} mine`)).toBe(`${message}\n`);
});

test('the output may be a FIFO that its reader opens later', async () => {
  const { sh } = await engine();
  expect(
    await sh(
      'mkfifo pipe; docker save -o pipe mine & eventually "blocked $!"; wc -c <pipe | xargs; wait; test -p pipe && echo kept',
    ),
  ).toBe('1536\nkept\n');
});

test('the input may be a FIFO that its writer opens later', async () => {
  const { shCli } = await engine();
  expect(await shCli('mkfifo pipe; docker load -i pipe & eventually "blocked $!"; echo content >pipe; wait')).toContain(
    'content',
  );
});

test('the input may be a pipe that its writer has already closed', async () => {
  const { shCli } = await engine();
  expect(await shCli('docker load -i <(echo content)')).toContain('content');
});
