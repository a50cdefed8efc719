import { expect, vi } from 'vitest';
import { addition, useSandbox } from '../support/sandbox.ts';
import { hasStruck } from '../support/simulation/check.ts';
import { RELEASES, RealRun } from '../support/simulation/real-engine.ts';
import { isGoodRelease, scheduleOf } from '../support/simulation/schedule.ts';
import { current, simulate } from '../support/simulation/world.ts';

vi.mock('../../src/base/holder.ts', () => ({
  thisProcess: () => ({ host: 'simulation', pid: 0 }),
  isRunning: (holder) => current.world.isRunning(holder),
}));

const { sh, env } = useSandbox();

/** Each container starts, gets at most one signal, and saves its data or crashes before the next one starts. */
const ORDERLY_JOURNAL = /^(start (signal saved|(signal )?crash) )*(start )?$/;

/** The first schedules of the simulation, except those whose faults take minutes of real time. */
function sample(count) {
  const schedules = [];
  for (let seed = Number(process.env.SWAP_SEED ?? 0); schedules.length < count; seed++) {
    const schedule = scheduleOf(seed);
    if (!schedule.faults.some(({ kind }) => ['silence', 'long outage'].includes(kind))) schedules.push(schedule);
  }
  return schedules;
}

addition.for(sample(Number(process.env.ENGINE_RUNS ?? 10)))(
  'the guarantees hold on a real engine for the schedule of seed $seed',
  async (schedule) => {
    const simulated = await simulate(schedule);
    await sh(RELEASES);
    const run = new RealRun(env().DOCKER_HOST, schedule);
    const { exitCode, afterCommand, afterRecovery, journal } = await run.play();
    const context = `${JSON.stringify(schedule)}\n${run.output}`;
    const isLockLost = hasStruck(run, 'prune') && hasStruck(run, 'SIGKILL', 'second swap');
    if (!isLockLost) expect(journal, context).toMatch(ORDERLY_JOURNAL);
    if (isLockLost || hasStruck(run, 'crash') || schedule.release === 'breaks the data') return;

    const isRunning = schedule.state !== 'exited';
    const sound = {
      ...(isRunning && { isRunning, hasVolume: true, restartPolicy: schedule.restartPolicy }),
      ...(isRunning && !isGoodRelease(schedule) && { release: 1 }),
      ...(schedule.dependent && schedule.state === 'running' && { isSideMended: true }),
      leftovers: [],
    };
    if (!hasStruck(run, 'SIGKILL')) expect(afterCommand, context).toMatchObject(sound);
    expect(afterRecovery, context).toMatchObject(sound);

    // A real run makes other calls than the model while it waits, so a fault may strike at another step.
    if (run.struck.length > 0 || simulated.struck.length > 0) return;
    const release = Number(simulated.model.find('web').Image.at(-1));
    expect({ succeeded: exitCode === 0, release: afterCommand.release }, context).toEqual({
      succeeded: simulated.main.exitCode === 0,
      release,
    });
  },
);
