import { expect, test, vi } from 'vitest';
import { scheduleOf } from '../../support/simulation/schedule.ts';
import { current, simulate } from '../../support/simulation/world.ts';

vi.mock('../../../src/base/holder.ts', () => ({
  thisProcess: () => ({ host: 'simulation', pid: 0 }),
  isRunning: (holder) => current.world.isRunning(holder),
}));

/** SWAP_SEED is the first seed, and SWAP_RUNS the number of seeds. SWAP_SEED=N SWAP_RUNS=1 replays one. */
const FIRST_SEED = Number(process.env.SWAP_SEED ?? 0);
const RUNS = Number(process.env.SWAP_RUNS ?? 400);

test('the four guarantees hold in simulated swaps with faults', { timeout: 120_000 + RUNS * 200 }, async () => {
  const failures = [];
  let firstTrace = '';
  for (let seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++) {
    const schedule = scheduleOf(seed);
    const { violations, trace, struck } = await simulate(schedule);
    if (violations.length === 0) continue;
    const [{ guarantee, what }] = violations;
    failures.push(`seed ${seed}: guarantee ${guarantee}: ${what} [${struck.map(({ kind }) => kind)}]`);
    firstTrace ||= [JSON.stringify(schedule), ...trace].join('\n');
  }
  if (firstTrace)
    console.log(`${firstTrace}\n\n${failures.length} of ${RUNS} seeds fail:\n${failures.slice(0, 50).join('\n')}`);
  expect(failures.length).toBe(0);
});

test.for([
  [9740, "a prune removes a dependent's new container"],
  [18406, 'a prune removes the lock just before start --all'],
  [13030, 'berth is killed while it mends a dependent and another command waits'],
  [11569, 'a container that shares the PID namespace starts just before the swap'],
  [76490, 'another command undoes a --rollback during an outage'],
  [8496, 'another command takes over during an outage'],
])('the guarantees hold for seed %i, in which %s', async ([seed]) => {
  expect((await simulate(scheduleOf(seed))).violations).toEqual([]);
});

test('a seed gives the same run each time', async () => {
  for (let seed = 0; seed < 20; seed++)
    expect((await simulate(scheduleOf(seed))).trace).toEqual((await simulate(scheduleOf(seed))).trace);
});
