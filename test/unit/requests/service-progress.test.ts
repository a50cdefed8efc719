import { expect, test } from 'vitest';
import { Convergence } from '../../../src/features/swarm/progress.ts';

const task = (Slot, State, rest) => ({ Slot, NodeID: 'up', DesiredState: 'running', Status: { State }, ...rest });
const nodes = [
  { ID: 'up', Status: { State: 'ready' } },
  { ID: 'down', Status: { State: 'down' } },
];
const Spec = { Mode: { Replicated: { Replicas: 2 } }, TaskTemplate: {} };
const running = [task(1, 'running'), task(2, 'running')];
const seen = (tasks, time = 0, rest = {}) => ({ service: { Spec, ...rest }, tasks, nodes, time });
const lastLine = ({ lines }) => lines.at(-1).join(': ');

test('a service has converged once it has run for its monitoring period', () => {
  const convergence = new Convergence('web', false);
  expect([0, 4500, 5000].map((time) => lastLine(convergence.assess(seen(running, time))))).toEqual([
    'verify: Waiting 5 seconds to verify that tasks are stable...',
    'verify: Waiting 1 seconds to verify that tasks are stable...',
    'verify: Service web converged',
  ]);
});

test('a failed task restarts the monitoring period', () => {
  const convergence = new Convergence('web', false);
  convergence.assess(seen(running));
  expect(lastLine(convergence.assess(seen([running[0], task(2, 'failed')], 1000)))).toBe(
    'verify: Detected task failure',
  );
  expect(convergence.assess(seen(running, 5000)).isDone).toBe(false);
});

test('a task on a node that is down does not count', () => {
  const { lines } = new Convergence('web', false).assess(seen([running[0], task(2, 'running', { NodeID: 'down' })]));
  expect(lines).toEqual([
    ['overall progress', '1 out of 2 tasks'],
    ['1/2', 'running'],
  ]);
});

test("a task's error is shortened to one line", () => {
  const failing = task(1, 'failed', { Status: { Err: `a\n${'b'.repeat(99)}` } });
  expect(lastLine(new Convergence('web', false).assess(seen([failing])))).toBe(`1/2: a ${'b'.repeat(72)}…`);
});

test('a completed rollback is a failure unless it was asked for', () => {
  const rolledBack = seen(running, 0, { UpdateStatus: { State: 'rollback_completed', Message: 'why' } });
  expect(() => new Convergence('web', false).assess(rolledBack)).toThrow('service rolled back: why');
  expect(new Convergence('web', true).assess(rolledBack).isDone).toBe(true);
});

test('the wait ends with a completed update, even if a task has failed since', () => {
  const completed = seen([task(1, 'failed')], 0, { UpdateStatus: { State: 'completed' } });
  expect(new Convergence('web', false).assess(completed).isDone).toBe(true);
});

const job = {
  Spec: { Mode: { ReplicatedJob: { TotalCompletions: 1 } }, TaskTemplate: { RestartPolicy: { Condition: 'none' } } },
  JobStatus: { JobIteration: { Index: 2 } },
};

test('a job counts only the tasks of its current run', () => {
  const isDone = (Index) =>
    new Convergence('job', false).assess(seen([task(0, 'complete', { JobIteration: { Index } })], 0, job)).isDone;
  expect([isDone(1), isDone(2)]).toEqual([false, true]);
});

const withPolicy = (RestartPolicy, Mode = Spec.Mode) => ({ Spec: { Mode, TaskTemplate: { RestartPolicy } } });
const ended = (Slot, State, rest) =>
  task(Slot, State, { DesiredState: 'shutdown', Status: { State, Err: State === 'failed' ? 'exit 3' : '' }, ...rest });

/** The outcome when the tasks stay as they are for five seconds. */
function outcomeOf(tasks, service) {
  const convergence = new Convergence('web', false);
  expect(convergence.assess(seen(tasks, 0, service)).isDone).toBe(false);
  try {
    return convergence.assess(seen(tasks, 5000, service)).isDone ? 'done' : 'waiting';
  } catch (error) {
    return error.message;
  }
}

const FAILED = 'a task failed and will not be restarted: exit 3';

test.each([
  [{ Condition: 'on-failure' }, 'complete', 'done'],
  [{ Condition: 'none' }, 'complete', 'done'],
  [{ Condition: 'any', MaxAttempts: 2 }, 'complete', 'done'],
  [{ Condition: 'any' }, 'complete', 'waiting'],
  [{ Condition: 'none' }, 'failed', FAILED],
  [{ Condition: 'on-failure', MaxAttempts: 2 }, 'failed', FAILED],
  [{ Condition: 'on-failure' }, 'failed', 'waiting'],
])('with the restart policy %j, a last task that is %s has the outcome: %s', (policy, state, outcome) => {
  expect(outcomeOf([running[0], ended(2, state)], withPolicy(policy))).toBe(outcome);
  expect(outcomeOf([ended(undefined, state)], withPolicy(policy, { Global: {} }))).toBe(outcome);
});

test('a failed task is not a final failure if it has a replacement', () => {
  const tasks = [running[0], ended(2, 'failed'), task(2, 'ready', { DesiredState: 'ready' })];
  expect(outcomeOf(tasks, withPolicy({ Condition: 'on-failure', MaxAttempts: 2 }))).toBe('waiting');
});

test('a failed task is not a final failure while an update may still replace it', () => {
  const updating = { ...withPolicy({ Condition: 'none' }), UpdateStatus: { State: 'updating' } };
  expect(outcomeOf([running[0], ended(2, 'failed')], updating)).toBe('waiting');
});

const jobWith = (policy, Mode = { ReplicatedJob: { TotalCompletions: 2 } }) => ({
  ...withPolicy(policy, Mode),
  JobStatus: { JobIteration: {} },
});
const ofJob = (Slot, State) => task(Slot, State, { DesiredState: 'complete' });

test.each([
  ['has no task left', [ended(0, 'failed'), ofJob(1, 'complete')], 'job failed: exit 3'],
  ['still runs a task', [ended(0, 'failed'), ofJob(1, 'running')], 'waiting'],
  ['has a failure that the swarm has not yet handled', [ended(0, 'failed'), ofJob(1, 'failed')], 'waiting'],
])('the outcome is right for a job with limited attempts that %s', (_, tasks, outcome) => {
  expect(outcomeOf(tasks, jobWith({ Condition: 'none' }))).toBe(outcome);
  expect(outcomeOf(tasks, jobWith({ Condition: 'on-failure', MaxAttempts: 1 }))).toBe(outcome);
});

test.each([
  [{ MaxAttempts: 6 }, 8],
  [{ MaxAttempts: 6, Window: 30e9 }, undefined],
  [{}, undefined],
])('with the policy %j and a retry every 10 s, the wait for a job ends at failure %s', (policy, count) => {
  const convergence = new Convergence('job', false);
  const givesUpAt = (nth) => {
    const Status = { State: 'failed', Err: 'exit 3', Timestamp: new Date(nth * 10_000).toISOString() };
    const tasks = [ended(0, 'failed', { ID: `t${nth}`, Status }), task(0, 'ready', { DesiredState: 'ready' })];
    try {
      return convergence.assess(seen(tasks, nth * 10_000, jobWith(policy, { GlobalJob: {} }))).isDone;
    } catch (error) {
      return error.message === 'job failed: exit 3';
    }
  };
  expect(Array.from({ length: 20 }, (_, at) => at + 1).find(givesUpAt)).toBe(count);
});
