import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { partOf } from '../../src/engine/stacks.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { checkStackName, stackFlags } from '../../src/features/stack/flags.ts';
import { printTasks, taskListFlags } from '../../src/features/swarm/tasks.ts';

export default class TasksCommand extends BerthCommand {
  static paths = paths('stack ps');
  static usage = BerthCommand.Usage({ description: 'List the tasks of a stack' });

  stack = argument('STACK', { complete: 'stacks' });

  flags = options({ ...stackFlags, ...taskListFlags });

  async execute(): Promise<void> {
    const { io, engine, flags, stack } = this;
    checkStackName(stack);
    const tasks = await swarm.list(engine, 'tasks', [...flags.filters, ...partOf(stack)]);
    if (tasks.length === 0) throw new BerthError(`nothing found in stack: ${stack}`);
    await printTasks(io, engine, tasks, flags);
  }
}
