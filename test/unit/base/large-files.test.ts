import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { writeAtomically } from '../../../src/base/atomic-file.ts';
import { readChunks } from '../../../src/base/file-streams.ts';
import { temporaryFolder } from '../../support/shell.ts';

const MB = 1024 * 1024;

function fileOf(content) {
  const path = join(temporaryFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

async function* zeros(megabytes) {
  const piece = Buffer.alloc(MB);
  for (let count = 0; count < megabytes; count++) yield piece;
}

async function spyOnFlushes(path) {
  const handle = await open(path);
  await handle.close();
  const spy = vi.spyOn(Object.getPrototypeOf(handle), 'datasync');
  onTestFinished(() => spy.mockRestore());
  return spy;
}

test('a large file is flushed to disk in parts, and is complete at the end', async () => {
  const path = fileOf('old');
  const flushes = await spyOnFlushes(path);
  await writeAtomically(path, zeros(130), 0o600);
  expect([flushes.mock.calls.length, statSync(path).size]).toEqual([2, 130 * MB]);
});

test.each([
  ['the last part', 65],
  ['an earlier part', 130],
])('when flushing %s fails, the old file is kept, even if later flushes succeed', async (_, megabytes) => {
  const path = fileOf('old');
  const full = Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC', errno: -28 });
  (await spyOnFlushes(path)).mockRejectedValueOnce(full);
  await expect(writeAtomically(path, zeros(megabytes), 0o600)).rejects.toThrow('no space left on device');
  expect([readFileSync(path, 'utf8'), readdirSync(dirname(path))]).toEqual(['old', ['file']]);
});

test.each([MB - 1, MB, MB + 1])(
  'a file of %d bytes is read completely, and earlier chunks are not overwritten',
  async (size) => {
    const content = randomBytes(size);
    const chunks = [];
    for await (const chunk of readChunks(fileOf(content), new AbortController().signal)) chunks.push(chunk);
    expect(Buffer.concat(chunks).equals(content)).toBe(true);
  },
);

test('a signal interrupts the reading of a large file, even if the consumer never waits', async () => {
  const controller = new AbortController();
  const chunks = readChunks(fileOf(Buffer.alloc(MB)), controller.signal)[Symbol.asyncIterator]();
  await chunks.next();
  setImmediate(() => controller.abort(new Error('interrupted')));
  await expect(chunks.next()).rejects.toThrow('interrupted');
});
