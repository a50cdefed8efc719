import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unusedVolumes } from '../../src/features/prune/kinds.ts';
import { prune, pruneFlags } from '../../src/features/prune/prune.ts';
import { flag } from '../../src/flags/flag.ts';
import { filterValues } from '../../src/values/filters.ts';

export default class PruneCommand extends BerthCommand {
  static paths = paths('volume prune');
  static usage = BerthCommand.Usage({ description: 'Remove volumes that no container uses' });

  flags = options({
    ...pruneFlags,
    all: flag.boolean('-a, --all', 'Remove unused named volumes too, not only anonymous ones', { since: '1.42' }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const byFilter = filterValues(flags.filters, 'all');
    if (flags.all && byFilter.length > 0)
      throw new BerthError('conflicting options: cannot specify both --all and --filter all=1');
    await prune(io, engine, [await unusedVolumes(engine, flags.all)], flags);
  }
}
