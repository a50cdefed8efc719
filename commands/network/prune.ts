import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unusedNetworks } from '../../src/features/prune/kinds.ts';
import { prune, pruneFlags } from '../../src/features/prune/prune.ts';

export default class PruneCommand extends BerthCommand {
  static paths = paths('network prune');
  static usage = BerthCommand.Usage({ description: 'Remove networks that no container uses' });

  flags = options(pruneFlags);

  async execute(): Promise<void> {
    await prune(this.io, this.engine, [unusedNetworks], this.flags);
  }
}
