import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { prune, pruneFlags, unusedNetworks } from '../../src/verbs/prune.ts';

export default class PruneCommand extends BerthCommand {
  static paths = paths('network prune');
  static usage = BerthCommand.Usage({ description: 'Remove networks that no container uses' });

  flags = options(pruneFlags);

  async execute(): Promise<void> {
    await prune(this.io, this.engine, [unusedNetworks], this.flags);
  }
}
