import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { checkStackName, stackFlags } from '../../src/features/stack/flags.ts';
import { removeStack } from '../../src/features/stack/remove.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('stack rm', 'stack remove', 'stack down');
  static usage = BerthCommand.Usage({
    description: 'Remove stacks: their services, secrets, configs and networks, but not their volumes',
  });

  stacks = argumentList('STACK', { complete: 'stacks' });

  flags = options({
    ...stackFlags,
    detach: flag.boolean('-d, --detach', 'Return immediately; --detach=false waits until the tasks have ended', {
      default: true,
    }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags, stacks } = this;
    for (const name of stacks) checkStackName(name);
    await forEachTarget(io, stacks, async (name) => {
      await removeStack(io, engine, name, flags.detach);
      return [];
    });
  }
}
