import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LogCursor } from '../../../src/features/logs/cursor.ts';
import { openDirectly } from '../../../src/features/logs/direct/open.ts';
import { fakeEngineInProcess, plainContainer } from '../../support/fake-engine.ts';
import { holds } from '../../support/properties.ts';
import { temporaryFolder } from '../../support/shell.ts';

const engine = {
  endpoint: { address: { kind: 'socket' } },
  ping: async () => ({ apiVersion: '1.50' }),
  signal: new AbortController().signal,
};
const entry = (log, second) =>
  `${JSON.stringify({ log, stream: 'stdout', time: new Date(second * 1000).toISOString().replace('.000', '') })}\n`;
const numbered = (from, to) =>
  Array.from({ length: to - from }, (_, index) => entry(`${from + index}\n`, from + index)).join('');

function logOf(files, maxFiles = 5) {
  const LogPath = join(temporaryFolder(), 'c-json.log');
  for (const [suffix, content] of Object.entries(files)) writeFileSync(LogPath + suffix, content);
  const LogConfig = { Type: 'json-file', Config: { 'max-file': String(maxFiles) } };
  return { LogPath, HostConfig: { LogConfig }, Config: { Tty: true }, State: { Running: true } };
}

async function textOf(stream) {
  const parts = [];
  for await (const part of await stream) parts.push(part);
  return Buffer.concat(parts).toString();
}

test('any text is read back exactly as it was logged', async () => {
  const container = logOf({});
  await holds(
    fc.asyncProperty(
      fc.array(fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: 'binary-ascii' }))),
      async (lines) => {
        writeFileSync(container.LogPath, lines.map((line) => entry(line, 1)).join(''));
        expect(await textOf(openDirectly(engine, container, {}))).toBe(lines.join(''));
      },
    ),
  );
});

test('a last line that is still being written is left out, and not counted', async () => {
  expect(await textOf(openDirectly(engine, logOf({ '': `${numbered(0, 3)}{"log":"hal` }), { tail: '2' }))).toBe(
    '1\n2\n',
  );
});

test('nothing is lost when the log is rotated or compressed during the read', async () => {
  const container = logOf({
    '.2.gz': gzipSync(numbered(0, 2)),
    '.1': numbered(2, 4),
    '.1.gz': 'half written',
    '': numbered(4, 6),
  });
  const opened = await openDirectly(engine, container, { tail: '5' });
  rmSync(`${container.LogPath}.2.gz`);
  renameSync(container.LogPath, `${container.LogPath}.1`);
  expect(await textOf(opened)).toBe('1\n2\n3\n4\n5\n');
});

test('--since finds the first new entry, even before a long run of old timestamps', async () => {
  const stale = entry('x'.repeat(16_384), 5).repeat(100);
  const container = logOf({ '': numbered(0, 30_000) + stale + numbered(30_000, 30_100) });
  const text = await textOf(openDirectly(engine, container, { since: '29998', until: '30000' }));
  expect(text.replace(/x+/, '<old>')).toBe('29998\n29999\n<old>30000\n');
});

test('files beyond max-file are ignored, and a missing or empty file does not hide older ones', async () => {
  const files = { '.4': numbered(0, 1), '.3': numbered(1, 2), '.1': '', '.01': numbered(8, 9), '': numbered(2, 3) };
  expect(await textOf(openDirectly(engine, logOf(files, 4), {}))).toBe('1\n2\n');
});

test.each([
  ['text that is not JSON', { '.1': 'garbage\n' }],
  ['an empty line', { '.1': '\n' }],
  ['NUL bytes in an entry', { '.1': entry('a?b', 1).replace('?', '\0') }],
  ['bytes that are not UTF-8', { '.1': Buffer.from(entry('é', 1), 'latin1') }],
  ['an unknown stream', { '.1': entry('a', 1).replace('stdout', 'stdxyz') }],
  ['a date that does not exist', { '.1': entry('a', 1).replace('01-01', '02-30') }],
  ['a truncated rotated file', { '.1': entry('a', 1).slice(0, -1) }, 'ends in the middle of a line'],
  ['a truncated compressed file', { '.1.gz': gzipSync(numbered(0, 99)).subarray(0, -9) }, 'unexpected end of file'],
  ['an empty compressed file', { '.1.gz': '' }, 'unexpected end of file'],
])('reading fails on %s, and the error names the file', async (_, files, reason = 'is damaged') => {
  await expect(textOf(openDirectly(engine, logOf({ ...files, '': '' }), {}))).rejects.toThrow(
    new RegExp(`c-json.log.1.* ${reason}`),
  );
});

async function directly(files, enginesLog) {
  const fake = await fakeEngineInProcess({
    'GET /containers/one/json': { ...plainContainer, ...logOf(files) },
    'GET /containers/c1/logs': Buffer.from(enginesLog),
  });
  return fake.sh('docker logs --direct one 2>said >out; echo "[exit $?]"; uniq -c <out | xargs; tail -n 1 said');
}

test('at a damaged entry, reading continues through the engine without repeating a line', async () => {
  const output = await directly({ '.1': entry('a\n', 1).repeat(3), '': 'garbage\n' }, 'a\na\na\nb\n');
  expect(output).toMatch(/^\[exit 0\]\n3 a 1 b\n.*is damaged.*reading through the engine\n$/);
});

test("it is an error if the engine's log does not continue the lines that were read directly", async () => {
  const output = await directly({ '.1': entry('a\n', 1), '': 'garbage\n' }, 'x\ny\n');
  expect(output).toMatch(/^\[exit 1\]\n1 a\n.*does not continue/);
});

test('a log that is read again from its cursor shows each entry once, whatever its timestamps are', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('stdout', 'stderr'), fc.nat(1)), { minLength: 1 });
  holds(
    fc.property(steps, fc.nat(), (given, stop) => {
      const clocks = { stdout: 100, stderr: 100 };
      const log = given.map(([stream, advance], index) => {
        clocks[stream] += index && advance;
        return { stream, time: String(clocks[stream]) };
      });
      const cursor = new LogCursor();
      const shown = log.slice(0, stop % (log.length + 1));
      for (const record of shown) cursor.advance(record);
      expect([...shown, ...log.filter(cursor.newEntries())]).toEqual(log);
    }),
  );
});
