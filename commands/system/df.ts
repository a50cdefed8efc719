import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as system from '../../src/engine/system.ts';
import { describeUsage, totalsListing, totalsOf } from '../../src/features/system/disk-usage.ts';
import { flag } from '../../src/flags/flag.ts';
import { formatFlag, printList } from '../../src/verbs/list.ts';

export default class DiskUsageCommand extends BerthCommand {
  static paths = paths('system df');
  static usage = BerthCommand.Usage({
    description: 'Show the disk space used by images, containers, volumes and build cache',
  });

  flags = options({
    format: formatFlag,
    verbose: flag.boolean('-v, --verbose', 'List every image, container, volume and cache record, not only totals'),
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const usage = await system.diskUsage(this.engine);
    if (!flags.verbose) return printList(io, totalsListing, totalsOf(usage), flags);
    const { text, error } = describeUsage(usage, flags.format);
    io.stdout.write(text);
    if (error) throw error;
  }
}
