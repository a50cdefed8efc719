import { BerthError, messageOf, prefixed } from '../../base/errors.ts';
import { compareText, plural } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import { partOf } from '../../engine/stacks.ts';
import * as swarm from '../../engine/swarm.ts';
import type { Service } from '../../engine/types/swarm.ts';
import { StatusBoard } from '../swarm/status-board.ts';
import { ENDED } from '../swarm/task-states.ts';

type Kind = 'service' | 'secret' | 'config' | 'network';
type Member = { ID: string; Spec: { Name?: string } };

/** Prints any error from the engine and continues. Resolves to whether everything was removed. */
async function removeEach(io: Io, engine: Engine, kind: Kind, members: readonly Member[]): Promise<boolean> {
  let areAllGone = true;
  for (const { ID, Spec } of members) {
    io.stdout.line(`Removing ${kind} ${Spec.Name}`);
    try {
      await (kind === 'network' ? networks.remove(engine, ID) : swarm.remove(engine, `${kind}s`, ID));
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      io.stderr.line(`Failed to remove ${kind} ${ID}: ${messageOf(error)}`);
      areAllGone = false;
    }
  }
  return areAllGone;
}

export function removeServices(io: Io, engine: Engine, services: readonly Service[]): Promise<boolean> {
  const sorted = services.toSorted((a, b) => compareText(a.Spec.Name ?? '', b.Spec.Name ?? ''));
  return removeEach(io, engine, 'service', sorted);
}

/** Volumes are not removed, because they hold data. */
export async function removeStack(io: Io, engine: Engine, name: string, detach: boolean): Promise<void> {
  const filters = partOf(name);
  const services = await swarm.list(engine, 'services', filters);
  const ownNetworks = (await networks.list(engine, filters)).map(({ Id, Name }) => ({ ID: Id, Spec: { Name } }));
  const secrets = await swarm.list(engine, 'secrets', filters);
  const configs = (await engine.supports('1.30')) ? await swarm.list(engine, 'configs', filters) : [];
  if ([services, ownNetworks, secrets, configs].every(({ length }) => length === 0))
    return io.stderr.line(`Nothing found in stack: ${name}`);
  const outcomes = [
    await removeServices(io, engine, services),
    await removeEach(io, engine, 'secret', secrets),
    await removeEach(io, engine, 'config', configs),
    await removeEach(io, engine, 'network', ownNetworks),
  ];
  if (outcomes.includes(false)) throw new BerthError(`failed to remove some resources from stack: ${name}`);
  if (detach) return;
  await awaitTasks(io, engine, name).catch((error: unknown) => {
    throw prefixed(`failed to wait on tasks of stack: ${name}`, error);
  });
}

async function awaitTasks(io: Io, engine: Engine, name: string): Promise<void> {
  const board = new StatusBoard(io, true, `the tasks of stack ${name} to end`);
  await board.poll(async () => {
    const tasks = await swarm.list(engine, 'tasks', partOf(name));
    const left = tasks.filter(({ Status }) => !ENDED.includes(Status.State)).length;
    board.set('left', plural(left, 'task'));
    return left === 0;
  });
}
