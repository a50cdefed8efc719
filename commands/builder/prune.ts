import { BerthCommand, options } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { buildCache, prune, pruneFlags } from '../../src/lifecycle/prune.ts';

export default class PruneCommand extends BerthCommand {
  flags = options({
    ...pruneFlags,
    all: flag.boolean('-a, --all', 'All that is unused, not only what is dangling'),
    keepStorage: flag.bytes('--keep-storage', 'Leave this much of the cache'),
  });

  async execute(): Promise<void> {
    const cache = buildCache(this.flags.all, this.flags.keepStorage);
    await prune(this.io, this.engine, [cache], this.flags, ` ${cache.description}. `);
  }
}
