import { settleAll } from '../../src/base/concurrency.ts';
import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { nodeReference } from '../../src/features/swarm/nodes.ts';
import { printTasks, taskListFlags } from '../../src/features/swarm/tasks.ts';
import type { Filters } from '../../src/values/filters.ts';
import { throwTogether } from '../../src/verbs/targets.ts';

export default class TasksCommand extends BerthCommand {
  static paths = paths('service ps');
  static usage = BerthCommand.Usage({ description: 'List the tasks of services' });

  names = argumentList('SERVICE', { complete: 'services' });

  flags = options(taskListFlags);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const find = async (name: string): Promise<Filters[number]> => {
      const service = await unlessMissing(swarm.get(engine, 'services', name));
      if (!service) throw new BerthError(`no such service: ${name}`);
      return ['service', service.ID];
    };
    const { values: services, errors } = await settleAll(this.names.map(find));
    const given = await Promise.all(
      flags.filters.map(
        async ([key, value]) => [key, key === 'node' ? await nodeReference(engine, value) : value] as const,
      ),
    );
    if (services.length > 0)
      await printTasks(io, engine, await swarm.list(engine, 'tasks', [...given, ...services]), {
        ...flags,
        noTrunc: flags.noTrunc || flags.quiet,
      });
    throwTogether(errors);
  }
}
