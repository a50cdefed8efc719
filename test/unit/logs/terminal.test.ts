import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readRecords } from '../../../src/features/logs/records.ts';

const at = (second) => `2024-01-02T03:04:${String(second).padStart(2, '0')}.123456789Z`;

/** Joins the entries and splits them again. The simulated engine knows the time of each real entry. */
async function split(entries, size = 1 << 20) {
  const log = Buffer.from(entries.join(''));
  const chunks = Array.from({ length: Math.ceil(log.length / size) }, (_, n) => log.subarray(n * size, (n + 1) * size));
  const questions = [];
  const hasEntryAt = async (time) => questions.push(time) && entries.some((entry) => entry.startsWith(time));
  const batches = await Readable.from(readRecords(Readable.from(chunks), true, false, hasEntryAt)).toArray();
  return { found: batches.flat().map(({ bytes }) => bytes.toString()), questions };
}

test.for([
  ['runs that end in the middle of a line', [`${at(1)} busy`, `${at(2)} busy`, `${at(3)} begun\r\n`, `${at(4)} Z`]],
  ['the pieces of a long line', [`${at(1)} ${'x'.repeat(16_384)}`, `${at(1)} rest`, `${at(2)} begun\r\n`]],
  ['an earlier time in the text', [`${at(5)} since ${at(1)} up\r\n`]],
  ['a later time in the text', [`${at(1)} until ${at(9)} `, `${at(2)} until ${at(3)} idle\r\n`, `${at(4)} x\r\n`]],
])('a terminal log is split into its entries, with %s', async ([, entries]) => {
  for (const size of [1, 40, 1 << 20]) expect((await split(entries, size)).found).toEqual(entries);
});

test('the engine is not asked about a time that is out of order', async () => {
  const { questions } = await split([`${at(2)} from ${at(1)} to ${at(9)} \r\n`, `${at(3)} next\r\n`]);
  expect(questions).toEqual([]);
});

test('the engine is asked at most 20 times when every write is a separate entry', async () => {
  const entries = Array.from({ length: 50 }, (_, second) => `${at(second)} .`);
  const { found, questions } = await split(entries);
  expect([found, questions.length]).toEqual([entries, 20]);
});
