import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { formatFlag, noTruncFlag, printList } from '../../src/lifecycle/list.ts';
import { historyListing } from '../../src/listings/images.ts';
import { optionalPlatform } from '../../src/values/platform.ts';

export default class HistoryCommand extends BerthCommand {
  static syntax: Syntax = { args: 'IMAGE', complete: ['images'] };

  flags = options({
    format: formatFlag,
    human: flag.boolean('-H, --human', 'Round sizes and times for reading', { default: true }),
    noTrunc: noTruncFlag,
    quiet: flag.boolean('-q, --quiet', 'Print only IDs'),
    platform: platformFlag('Platform whose history to show', '1.48'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    printList(
      io,
      historyListing(flags),
      await images.history(engine, this.arg(0), optionalPlatform(flags.platform)),
      flags,
    );
  }
}
