import { BerthCommand, options } from '../../src/cli/command.ts';
import * as system from '../../src/engine/system.ts';
import { flag } from '../../src/flags/flag.ts';
import { formatFlag, printList } from '../../src/lifecycle/list.ts';
import { describeUsage, totalsListing, totalsOf } from '../../src/listings/disk-usage.ts';

export default class DiskUsageCommand extends BerthCommand {
  flags = options({
    format: formatFlag,
    verbose: flag.boolean('-v, --verbose', 'List every object rather than totals'),
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const usage = await system.diskUsage(this.engine);
    if (flags.verbose) io.stdout.write(describeUsage(usage, flags.format));
    else printList(io, totalsListing, totalsOf(usage), flags);
  }
}
