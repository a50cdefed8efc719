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

test('an empty image name fails, and leaves the output file alone', async () => {
  const { shCli } = await engine();
  expect(await shCli('echo precious >backup; fails docker save -o backup ""; cat backup; ls -A')).toBe(
    '[exit 1]\nprecious\nbackup\n',
  );
});

test.each([
  ['none/out', 'failed to save image: invalid output path: stat none: no such file or directory'],
  ['file/out', 'failed to save image: invalid output path: stat file: not a directory'],
  ['folder', 'failed to save image: cannot write to a directory'],
])('save -o %s is refused', async (path, message) => {
  const { shCli } = await engine();
  expect(await shCli(`touch file; mkdir folder; docker save -o ${path} mine`)).toBe(`${message}\n`);
});

test('an output may be a FIFO whose reader comes later', async () => {
  const { sh } = await engine();
  expect(
    await sh('mkfifo pipe; docker save -o pipe mine & sleep 0.5; wc -c <pipe | xargs; wait; test -p pipe && echo kept'),
  ).toBe('1536\nkept\n');
});

test('an input may be a FIFO whose writer comes later', async () => {
  const { shCli } = await engine();
  expect(await shCli('mkfifo pipe; docker load -i pipe & sleep 0.5; echo content >pipe; wait')).toContain('content');
});

test('an input may be a pipe whose writer has already left', async () => {
  const { shCli } = await engine();
  expect(await shCli('docker load -i <(echo content)')).toContain('content');
});
