import { settleAll } from '../../src/base/concurrency.ts';
import { optionalArgumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import type { Task } from '../../src/engine/types/swarm.ts';
import { nodeReference } from '../../src/features/swarm/nodes.ts';
import { printTasks, taskListFlags } from '../../src/features/swarm/tasks.ts';
import { throwTogether } from '../../src/verbs/targets.ts';

export default class TasksCommand extends BerthCommand {
  static paths = paths('node ps');
  static usage = BerthCommand.Usage({ description: 'List the tasks on nodes, by default on the current node' });

  names = optionalArgumentList('NODE', { complete: 'nodes' });

  flags = options(taskListFlags);

  async execute(): Promise<void> {
    const { io, engine, flags, names } = this;
    const tasksOn = async (name: string): Promise<Task[]> => {
      const { ID } = await swarm.get(engine, 'nodes', await nodeReference(engine, name));
      return swarm.list(engine, 'tasks', [...flags.filters, ['node', ID]]);
    };
    const { values, errors } = await settleAll((names.length > 0 ? names : ['self']).map(tasksOn));
    const tasks = values.flat();
    if (tasks.length > 0 || errors.length === 0) await printTasks(io, engine, tasks, flags);
    throwTogether(errors);
  }
}
