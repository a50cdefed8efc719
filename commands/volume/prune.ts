import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { prune, pruneFlags, unusedVolumes } from '../../src/lifecycle/prune.ts';
import { filterValues } from '../../src/values/filters.ts';

export default class PruneCommand extends BerthCommand {
  flags = options({ ...pruneFlags, all: flag.boolean('-a, --all', 'Also those that have a name', { since: '1.42' }) });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const byFilter = filterValues(flags.filters, 'all');
    if (flags.all && byFilter.length > 0)
      throw new BerthError('conflicting options: cannot specify both --all and --filter all=1');
    await prune(io, engine, [await unusedVolumes(engine, flags.all)], flags);
  }
}
