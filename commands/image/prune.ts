import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unusedImages } from '../../src/features/prune/kinds.ts';
import { prune, pruneFlags } from '../../src/features/prune/prune.ts';
import { flag } from '../../src/flags/flag.ts';

export default class PruneCommand extends BerthCommand {
  static paths = paths('image prune');
  static usage = BerthCommand.Usage({ description: 'Remove dangling images, or all unused ones' });

  flags = options({
    ...pruneFlags,
    all: flag.boolean('-a, --all', 'Remove unused tagged images too, not only dangling ones'),
  });

  async execute(): Promise<void> {
    await prune(this.io, this.engine, [unusedImages(this.flags.all)], this.flags);
  }
}
