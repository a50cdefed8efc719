import { settleAll } from '../../src/base/concurrency.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { nodeReference } from '../../src/cluster/nodes.ts';
import { printTasks, taskListFlags } from '../../src/cluster/tasks.ts';
import * as swarm from '../../src/engine/swarm.ts';
import type { Task } from '../../src/engine/types/swarm.ts';
import { throwTogether } from '../../src/lifecycle/targets.ts';

export default class TasksCommand extends BerthCommand {
  static syntax: Syntax = { args: '[NODE...]', complete: ['nodes'] };

  flags = options(taskListFlags);

  async execute(): Promise<void> {
    const { io, engine, flags, args } = this;
    const tasksOn = async (name: string): Promise<Task[]> => {
      const { ID } = await swarm.get(engine, 'nodes', await nodeReference(engine, name));
      return swarm.list(engine, 'tasks', [...flags.filters, ['node', ID]]);
    };
    const { values, errors } = await settleAll((args.length > 0 ? args : ['self']).map(tasksOn));
    if (values.length > 0) await printTasks(io, engine, values.flat(), flags);
    throwTogether(errors);
  }
}
