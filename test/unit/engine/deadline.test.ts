import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { startDeadline } from '../../../src/engine/deadline.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const grace = (seconds) => ({ grace: async () => seconds });

test.each([
  ['a quick call times out after two minutes', 'quick', undefined, ['timeout at 120']],
  ['a stop adds its grace period to the timeout', grace(10), undefined, ['timeout at 130']],
  [
    'a stop with a long grace period prints a notice before it times out',
    grace(600),
    undefined,
    ['notice at 120', 'timeout at 720'],
  ],
  ['a stop with a negative grace period never times out', grace(-1), 5000, ['notice at 120']],
  ['a slow call prints a notice, and never times out', 'slow', undefined, ['notice at 120']],
  ['--request-timeout applies to a slow call', 'slow', 5000, ['timeout at 5']],
  ['a stop adds its grace period to --request-timeout', grace(10), 5000, ['timeout at 15']],
  ['a quick call only prints a notice when timeouts are off', 'quick', 0, ['notice at 120']],
  ['--request-timeout does not apply to a stream that has not begun', 'stream', 5000, ['notice at 120']],
])('%s', async (_, pace, timeout, expected) => {
  const [startedAt, happened] = [Date.now(), []];
  const note = (what) => () => happened.push(`${what} at ${(Date.now() - startedAt) / 1000}`);
  startDeadline({ method: 'POST', path: '/x', pace }, { host: 'h', timeout, notify: note('notice') }, note('timeout'));
  await vi.advanceTimersByTimeAsync(86_400_000);
  expect(happened).toEqual(expected);
});
