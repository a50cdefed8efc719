import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { buildCache } from '../../src/features/prune/kinds.ts';
import { prune, pruneFlags } from '../../src/features/prune/prune.ts';
import { flag } from '../../src/flags/flag.ts';

export default class PruneCommand extends BerthCommand {
  static paths = paths('builder prune');
  static usage = BerthCommand.Usage({ description: 'Remove unused build cache' });

  flags = options({
    ...pruneFlags,
    all: flag.boolean('-a, --all', 'Remove all unused build cache, not only the dangling part'),
    keepStorage: flag.bytes('--keep-storage', 'Keep this much build cache'),
  });

  async execute(): Promise<void> {
    const cache = buildCache(this.flags.all, this.flags.keepStorage);
    await prune(this.io, this.engine, [cache], this.flags, ` ${cache.description}. `);
  }
}
