import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import {
  buildCache,
  stoppedContainers,
  unusedImages,
  unusedNetworks,
  unusedVolumes,
} from '../../src/features/prune/kinds.ts';
import { prune, pruneFilters, pruneFlags } from '../../src/features/prune/prune.ts';
import { flag } from '../../src/flags/flag.ts';
import { compareNaturally } from '../../src/format/human.ts';
import { filterValues } from '../../src/values/filters.ts';

export default class PruneCommand extends BerthCommand {
  static paths = paths('system prune');
  static usage = BerthCommand.Usage({ description: 'Remove unused containers, networks, images and build cache' });

  flags = options({
    ...pruneFlags,
    all: flag.boolean('-a, --all', 'Remove unused tagged images too, and all build cache'),
    volumes: flag.boolean('--volumes', 'Remove unused anonymous volumes too'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (flags.volumes && filterValues(flags.filters, 'until').length > 0)
      throw new BerthError('ERROR: The "until" filter is not supported with "--volumes"');
    const kinds = [
      stoppedContainers,
      unusedNetworks,
      ...(flags.volumes ? [await unusedVolumes(engine, false)] : []),
      unusedImages(flags.all),
      ...((await engine.supports('1.31')) ? [buildCache(flags.all)] : []),
    ];
    const bullets = (lines: string[]): string => lines.map((line) => `  - ${line}\n`).join('');
    const filters = pruneFilters(io, flags.filters)
      .map((filter) => filter.join('='))
      .sort(compareNaturally);
    const filtered = filters.length > 0 ? `\n  Items to be pruned will be filtered with:\n${bullets(filters)}` : '';
    await prune(io, engine, kinds, flags, `:\n${bullets(kinds.map(({ listed }) => listed))}${filtered}\n`);
  }
}
