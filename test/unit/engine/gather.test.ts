import { expect, test } from 'vitest';
import { Body } from '../../../src/engine/body.ts';
import { gatherArchive, slowStreamDetector } from '../../../src/engine/gather.ts';

const KB = 1024;

/** The gauge's verdict after each phase of [bytes per read, milliseconds between reads, reads]. */
function verdicts(...phases) {
  const gauge = slowStreamDetector();
  let now = 0;
  return phases.map(([bytes, gap, reads]) => {
    let verdict = false;
    for (let read = 0; read < reads; read++, now += gap) verdict = gauge(bytes, now);
    return verdict;
  });
}

const newBody = () => new Body({ resume() {}, cancel() {} });

test('a short archive is over before it counts as slow', () => {
  expect(verdicts([4 * KB, 1, 10])).toEqual([false]);
});

test('a large file among small ones ends the pauses after about a megabyte at most, even at the pace that they set', () => {
  expect(verdicts([4 * KB, 1, 100], [200 * KB, 2, 6], [4 * KB, 1, 100])).toEqual([true, false, true]);
});

test('a fast stream of small reads is not slow', () => {
  expect(verdicts([32 * KB, 0.1, 1000])).toEqual([false]);
});

test('an archive from a distant engine is never paused', () => {
  for (const kind of ['tcp', 'ssh']) expect(gatherArchive(newBody(), { address: { kind } }).onDrained).toBeUndefined();
});

test('a body tells how much it has handed over each time that it runs dry, and loses nothing meanwhile', async () => {
  const body = newBody();
  const reads = [[Buffer.alloc(10), Buffer.alloc(9 * KB)], [Buffer.alloc(5)]];
  const told = [];
  body.onDrained = (bytes) => {
    told.push(bytes);
    setImmediate(() => {
      if (reads.length === 0) body.finish();
      for (const chunk of reads.shift() ?? []) body.push(chunk);
    });
  };
  let total = 0;
  for await (const chunk of body) total += chunk.length;
  expect({ told, total }).toEqual({ told: [0, 10 + 9 * KB, 5], total: 15 + 9 * KB });
});
