import { setMaxListeners } from 'node:events';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { CallQueue } from '../../../src/engine/ssh/queue.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Queues the given number of calls of each pace, in order. `admitted` lists the calls that were allowed to start. */
async function queueWith(counts, sessionsPerLogin = 10, signal = new AbortController().signal) {
  const queue = new CallQueue(() => sessionsPerLogin);
  setMaxListeners(0, signal);
  const admitted = [];
  const refused = [];
  for (const [pace, count] of Object.entries(counts))
    for (let index = 0; index < count; index++)
      queue.enter(pace, signal).then(
        (leave) => admitted.push({ pace, leave }),
        (reason) => refused.push(reason),
      );
  await vi.advanceTimersByTimeAsync(0);
  return { admitted, refused };
}

test.for([
  [{ quick: 40 }, 10, { quick: 10 }],
  [{ stream: 30 }, 10, { stream: 30 }],
  [{ stream: 13, quick: 40 }, 10, { stream: 13, quick: 7 }],
  [{ stream: 30, quick: 1 }, 10, { stream: 30, quick: 1 }],
  [{ quick: 10, stream: 1 }, 10, { quick: 10 }],
  [{ slow: 40, quick: 5 }, 10, { slow: 9, quick: 1 }],
  [{ slow: 5, quick: 5 }, 1, { slow: 1, quick: 1 }],
])('of the calls %j, with %i sessions per login, %j start', async ([counts, sessions, expected]) => {
  const begun = {};
  for (const { pace } of (await queueWith(counts, sessions)).admitted) begun[pace] = (begun[pace] ?? 0) + 1;
  expect(begun).toEqual(expected);
});

test('a finished call admits only one more, even if it leaves the queue twice', async () => {
  const { admitted } = await queueWith({ quick: 40 });
  admitted[0].leave();
  admitted[0].leave();
  await vi.advanceTimersByTimeAsync(0);
  expect(admitted).toHaveLength(11);
});

test('calls that never finish do not block the queue forever', async () => {
  const { admitted } = await queueWith({ slow: 40 });
  await vi.runAllTimersAsync();
  expect(admitted).toHaveLength(40);
});

test('a signal cancels the calls that are still queued', async () => {
  const controller = new AbortController();
  const { admitted, refused } = await queueWith({ quick: 12 }, 10, controller.signal);
  controller.abort('stop');
  await vi.runAllTimersAsync();
  expect([admitted.length, refused]).toEqual([10, ['stop', 'stop']]);
});
