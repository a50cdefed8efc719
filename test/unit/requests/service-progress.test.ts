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

test('a task that fails starts the period again', () => {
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

test("a task's error stays on one short line", () => {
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

test('a job that will not be retried fails with its task', () => {
  const failed = task(0, 'failed', { JobIteration: { Index: 2 }, Status: { State: 'failed', Err: 'exit 3' } });
  expect(() => new Convergence('job', false).assess(seen([failed], 0, job))).toThrow('job failed: exit 3');
});
