import { BerthCommand, options } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { prune, pruneFlags, unusedImages } from '../../src/lifecycle/prune.ts';

export default class PruneCommand extends BerthCommand {
  flags = options({ ...pruneFlags, all: flag.boolean('-a, --all', 'Also those that have a name') });

  async execute(): Promise<void> {
    await prune(this.io, this.engine, [unusedImages(this.flags.all)], this.flags);
  }
}
