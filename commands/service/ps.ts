import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import type { Service } from '../../src/engine/types/swarm.ts';
import { nodeReference } from '../../src/features/swarm/nodes.ts';
import { printTasks, taskListFlags } from '../../src/features/swarm/tasks.ts';

export default class TasksCommand extends BerthCommand {
  static paths = paths('service ps');
  static usage = BerthCommand.Usage({ description: 'List the tasks of services' });

  names = argumentList('SERVICE', { complete: 'services' });

  flags = options(taskListFlags);

  async execute(): Promise<void> {
    const { io, engine, flags, names } = this;
    const matching = (key: string): Promise<Service[]> =>
      swarm.list(
        engine,
        'services',
        names.map((name) => [key, name]),
      );
    const [byId, byName] = await Promise.all([matching('id'), matching('name')]);
    const found = names.map((name) => pickService(name, byId, byName));
    const services = found.flatMap((service) => (service ? [['service', service.ID] as const] : []));
    const given = await Promise.all(
      flags.filters.map(
        async ([key, value]) => [key, key === 'node' ? await nodeReference(engine, value) : value] as const,
      ),
    );
    if (services.length > 0) {
      const tasks = await swarm.list(engine, 'tasks', [...given, ...services]);
      await printTasks(io, engine, tasks, { ...flags, noTrunc: flags.noTrunc || flags.quiet });
    }
    const missing = names.filter((_, at) => !found[at]);
    if (missing.length > 0) throw new BerthError(missing.map((name) => `no such service: ${name}`).join('\n'));
  }
}

/** Prefers a full ID, then a full name, and then an ID prefix. */
function pickService(name: string, byId: readonly Service[], byName: readonly Service[]): Service | undefined {
  const exact = byId.find(({ ID }) => ID === name) ?? byName.find(({ Spec }) => Spec.Name === name);
  if (exact) return exact;
  const [first, second] = byId.filter(({ ID }) => ID.startsWith(name));
  if (second) throw new BerthError(`multiple services found with provided prefix: ${name}`);
  return first;
}
