import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as swarm from '../../engine/swarm.ts';
import { flag } from '../../flags/flag.ts';
import { Convergence, type ServiceSnapshot } from './progress.ts';
import { StatusBoard } from './status-board.ts';

export const convergeFlags = {
  detach: flag.boolean('-d, --detach', 'Return immediately, without waiting for the swarm to apply the change', {
    since: '1.29',
  }),
  quiet: flag.boolean('-q, --quiet', 'Do not print the progress'),
};

async function observe(engine: Engine, name: string): Promise<ServiceSnapshot> {
  const service = await swarm.get(engine, 'services', name);
  const tasks = await swarm.list(engine, 'tasks', [
    ['service', service.ID],
    ['_up-to-date', 'true'],
  ]);
  return { service, tasks, nodes: await swarm.list(engine, 'nodes'), time: Date.now() };
}

/** Waits until a service runs as specified and has stayed so for its monitoring period. Throws if its update fails. */
export async function awaitConvergence(
  io: Io,
  engine: Engine,
  name: string,
  { detach, quiet = false }: { detach: boolean; quiet?: boolean },
  isRollback = false,
): Promise<void> {
  // An older engine cannot say which tasks are up to date.
  if (detach || !(await engine.supports('1.29'))) return;
  const convergence = new Convergence(name, isRollback);
  const board = new StatusBoard(io, quiet, `service ${name} to converge`);
  await board.poll(async () => {
    const { lines, isDone, conclusion } = convergence.assess(await observe(engine, name));
    for (const line of lines) board.set(...line);
    if (conclusion) board.conclude(conclusion);
    return isDone;
  });
}
