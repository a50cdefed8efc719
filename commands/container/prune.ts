import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { stoppedContainers } from '../../src/features/prune/kinds.ts';
import { prune, pruneFlags } from '../../src/features/prune/prune.ts';

export default class PruneCommand extends BerthCommand {
  static paths = paths('container prune');
  static usage = BerthCommand.Usage({ description: 'Remove every stopped container' });

  flags = options(pruneFlags);

  async execute(): Promise<void> {
    await prune(this.io, this.engine, [stoppedContainers], this.flags);
  }
}
