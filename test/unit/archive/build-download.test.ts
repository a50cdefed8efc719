import { gzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { download } from '../../../src/features/builder/download.ts';
import { fakeEngine, never } from '../../support/fake-engine.ts';
import { offlineCli, recordingServer } from '../../support/fake-registry.ts';
import { berth, shell } from '../../support/shell.ts';

afterEach(() => vi.useRealTimers());

const ioWith = (requestTimeout) => ({ env: {}, globals: { requestTimeout }, signal: new AbortController().signal });

/** The start of a compressed archive, which is enough for berth to begin its upload. */
const TAR_HEAD = gzipSync(Buffer.alloc(4096), { level: 0 }).subarray(0, 1024);

test.each([
  ['before its reply', never, 'an answer to GET /context'],
  ['in a Dockerfile', (response) => response.write('FROM'), 'more data (GET /context)'],
  ['in an archive that is being uploaded', (response) => response.write(TAR_HEAD), 'more data (GET /context)'],
])('the timeout ends a download when the server stops responding %s', async (_, answer, awaited) => {
  const { host } = await recordingServer(answer);
  const engine = await fakeEngine({ 'POST /build': never });
  const output = await engine.sh(
    `DOCKER_BUILDKIT=0 status docker --request-timeout 500ms build -q http://${host}/context?key=secret`,
  );
  expect(output).toContain(
    `unable to download remote context http://${host}/context: timed out after 500ms waiting for ${awaited} at http://${host}\n[exit 1]`,
  );
});

test("the timeout measures only the wait for the server, not the total time or the reader's time", async () => {
  const replies = [];
  const { host } = await recordingServer((response) => {
    replies.push(response);
    response.flushHeaders();
  });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  const chunks = (await download(ioWith(1000), `http://${host}/context`))[Symbol.asyncIterator]();
  for (const piece of ['a', 'b', 'c']) {
    const next = chunks.next();
    await vi.advanceTimersByTimeAsync(900);
    replies[0].write(piece);
    expect(String((await next).value)).toBe(piece);
    await vi.advanceTimersByTimeAsync(5000);
  }
  replies[0].end();
  expect((await chunks.next()).done).toBe(true);
});

test('a Dockerfile that the server compressed for the transfer is decompressed', async () => {
  const { host } = await recordingServer((response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('FROM busybox')),
  );
  const { stdout } = await offlineCli()(`build --list-context http://${host}/Dockerfile`);
  expect(stdout).toMatch(/Dockerfile\n/);
});

test('the error for a truncated download names the server, not the engine', async () => {
  const { host } = await recordingServer((response) => response.write('FROM', () => response.destroy()));
  const { stderr } = await offlineCli()(`build --list-context http://${host}/Dockerfile`);
  expect(stderr).toContain(`unable to download remote context http://${host}/Dockerfile: other side closed`);
});

test('Git times out on an unresponsive HTTP server, and does not try again', async () => {
  const { host, calls } = await recordingServer(never);
  const output = await shell(
    `status docker --request-timeout 1s build --list-context http://${host}/app.git`,
    {},
    berth,
  );
  expect(output).toMatch(/git fetch failed: .*Operation too slow.*\n\[exit 1]/);
  expect(calls).toHaveLength(1);
});
