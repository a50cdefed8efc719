import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as swarm from '../../engine/swarm.ts';
import type { Task } from '../../engine/types/swarm.ts';
import { type FlagValues, flag } from '../../flags/flag.ts';
import { compareNaturally } from '../../format/human.ts';
import { listFlags, noTruncFlag, printList } from '../../verbs/list.ts';
import { taskListing } from './columns.ts';

export const taskListFlags = {
  ...listFlags('IDs', {
    'desired-state=': ['accepted', 'running', 'shutdown'],
    'id=': [],
    'label=': [],
    'name=': [],
    'node=': 'nodes',
  }),
  noResolve: flag.boolean('--no-resolve', 'Print the IDs of services and nodes in place of their names'),
  noTrunc: noTruncFlag,
};

export interface NameResolver {
  service(id: string): Promise<string>;
  node(id: string | undefined): Promise<string>;
}

/** Looks up each name once. It returns the ID instead if the object is gone, or if `noResolve` is set. */
export function nameResolver(engine: Engine, noResolve: boolean): NameResolver {
  const cached = (lookUp: (id: string) => Promise<string | undefined>): ((id?: string) => Promise<string>) => {
    const known = new Map<string, Promise<string | undefined>>();
    return async (id = '') => {
      if (!noResolve && id && !known.has(id)) known.set(id, unlessMissing(lookUp(id)));
      return (await known.get(id)) || id;
    };
  };
  return {
    service: cached(async (id) => (await swarm.get(engine, 'services', id)).Spec.Name),
    node: cached((id) =>
      swarm.get(engine, 'nodes', id).then(({ Spec, Description }) => Spec.Name || Description?.Hostname),
    ),
  };
}

/** Returns a name such as "web.2". A task with no slot uses its node's ID in place of the number. */
async function taskName(task: Task, names: NameResolver): Promise<string> {
  return `${await names.service(task.ServiceID)}.${task.Slot || (task.NodeID ?? '')}`;
}

export async function printTasks(
  io: Io,
  engine: Engine,
  tasks: readonly Task[],
  flags: FlagValues<typeof taskListFlags>,
): Promise<void> {
  const names = nameResolver(engine, flags.noResolve);
  const rows = await Promise.all(
    tasks.map(async (task) => ({ task, name: await taskName(task, names), node: await names.node(task.NodeID) })),
  );
  rows.sort((a, b) => compareNaturally(a.name, b.name) || Date.parse(b.task.CreatedAt) - Date.parse(a.task.CreatedAt));
  const format = flags.format || (flags.quiet ? undefined : io.config.tasksFormat);
  // In a table, the earlier tasks of a slot are indented under the latest one.
  const isTable = !format || format.startsWith('table');
  const shown = rows.map((row, at) =>
    isTable && rows[at - 1]?.name === row.name ? { ...row, name: ` \\_ ${row.name}` } : row,
  );
  printList(io, taskListing(flags.noTrunc), shown, { format, quiet: flags.quiet });
}
