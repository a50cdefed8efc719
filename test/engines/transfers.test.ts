import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { describe, expect, onTestFinished } from 'vitest';
import { packEntries } from '../../src/archive/pack.ts';
import { addition } from '../support/sandbox.ts';
import { shell } from '../support/shell.ts';

/** Twice the memory limit, so that a command cannot pass by buffering all of the data. */
const MEGABYTES = 300;
const BYTES = MEGABYTES * 2 ** 20;
const LIMIT_KB = 150_000;

function largeArchive() {
  const content = Array(MEGABYTES).fill(Buffer.alloc(2 ** 20));
  return Readable.from(packEntries([{ header: { name: 'large', size: BYTES }, content }]));
}

/**
 * Runs a script against an engine that serves zeros and counts the bytes that it receives. Unlike the fake engine, it
 * stores nothing. It also acts as a web server.
 */
async function runAgainstSink(script, { stallsMs = 0 } = {}) {
  let received = 0;
  const server = createServer(async (request, response) => {
    response.setHeader('api-version', '1.50');
    const mode = request.url.includes('large') ? 0o644 : 2 ** 31;
    response.setHeader('x-docker-container-path-stat', btoa(JSON.stringify({ mode })));
    if (request.method === 'HEAD' || request.url.endsWith('/_ping')) return response.end();
    if (request.method === 'GET') return pipeline(largeArchive(), response).catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, stallsMs));
    request.on('data', ({ length }) => {
      received += length;
    });
    request.on('end', () => response.end('{"stream":"Successfully built 1\\n"}\n'));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const site = `127.0.0.1:${server.address().port}`;
  const output = await shell(
    `measured() { command time -o ~/peak -f '%x %M' docker "$@" 2>~/said; }
    truncate -s ${BYTES} large; mkdir c; ln large c/; echo FROM busybox >c/Dockerfile; mkfifo pipe
    ${script}`,
    { DOCKER_HOST: `tcp://${site}`, SITE: `http://${site}`, DOCKER_BUILDKIT: '0' },
  );
  return { output, received };
}

/**
 * Runs a script that calls `measured`, and checks the peak memory. Resolves to the last number that the script printed,
 * and to the number of bytes that the engine received.
 */
async function withinLimit(script, options) {
  const { output, received } = await runAgainstSink(`${script}\nwait; cat ~/peak`, options);
  const [printed, exitCode, peak] = output.trim().split(/\s+/).slice(-3).map(Number);
  expect(exitCode, output).toBe(0);
  expect(peak).toBeLessThan(LIMIT_KB);
  return { printed, received };
}

describe(`receiving ${MEGABYTES} MB needs constant memory`, () => {
  addition.each([
    ['save to a file', 'measured save -o out mine; stat -c %s out'],
    ['save to a slow reader', 'measured save mine | { sleep 1; wc -c; }'],
    ['export to a FIFO with a slow reader', 'measured export -o pipe web & { sleep 1; wc -c; } <pipe'],
    ['cp to a file', 'measured cp web:/large out; stat -c %s out'],
    ['cp to stdout', 'measured cp web:/large - | wc -c'],
  ])('%s', async (_, script) => {
    expect((await withinLimit(script)).printed).toBeGreaterThanOrEqual(BYTES);
  });
});

describe(`sending ${MEGABYTES} MB needs constant memory, even if the engine is slow at first`, () => {
  addition.each([
    ['load from a file', 'measured load -i large'],
    ['load from a pipe', 'cat large | measured load'],
    ['import from a FIFO', 'cat large >pipe & measured import pipe'],
    ['cp of a folder', 'measured cp c web:/; echo 0'],
    ['cp from stdin', 'measured cp - web:/ <large; echo 0'],
    ['build of a folder', 'measured build c'],
    ['build from stdin', 'tar c -C c . | measured build -'],
    ['build from a URL', 'measured build $SITE/context.tar'],
    ['build from a URL, repacked with a Dockerfile', 'measured build -f - $SITE/context.tar <c/Dockerfile'],
  ])('%s', async (_, script) => {
    expect((await withinLimit(script, { stallsMs: 500 })).received).toBeGreaterThanOrEqual(BYTES);
  });
});

addition('build --compress needs constant memory', async () => {
  const { received } = await withinLimit('measured build --compress c');
  // Zeros shrink about a thousandfold.
  expect(received).toBeGreaterThan(BYTES / 1100);
  expect(received).toBeLessThan(BYTES / 100);
});

addition('a context of 200,000 files in one folder stays within the memory limit', async () => {
  const { received } = await withinLimit('rm c/large; (cd c; seq -f file-%g 200000 | xargs touch); measured build c');
  expect(received).toBeGreaterThan(200_000 * 512);
});

addition.each([
  ['a writer', 'load -i pipe', ''],
  ['data', 'import pipe', 'exec 7<>pipe'],
  ['a reader', 'save -o pipe mine', ''],
  ['free space', 'export -o pipe web', 'exec 7<>pipe'],
])('SIGTERM ends a command that is waiting for %s on a FIFO', async (_, words, otherEnd) => {
  const { output } = await runAgainstSink(`${otherEnd}
    docker ${words} & eventually "blocked $!"; kill -TERM $!; status wait $! 2>/dev/null`);
  expect(output).toBe('[exit 143]\n');
});

addition.each([
  ['a writable folder', ''],
  ['a read-only folder', 'mount --rbind d d; mount -o remount,bind,ro d'],
])('the output file may be bind-mounted in %s', async (_, restriction) => {
  const { output } = await runAgainstSink(`mkdir d; echo old | tee real >d/out
    unshare -m sh -c 'mount --bind real d/out; ${restriction}
      docker save -o d/out mine'; tar tf real; ls -A d $TMPDIR | xargs`);
  expect(output).toBe('large\n<root>/tmp: d: out\n');
});
