import { BerthCommand, options } from '../../src/cli/command.ts';
import { prune, pruneFlags, unusedNetworks } from '../../src/lifecycle/prune.ts';

export default class PruneCommand extends BerthCommand {
  flags = options(pruneFlags);

  async execute(): Promise<void> {
    await prune(this.io, this.engine, [unusedNetworks], this.flags);
  }
}
