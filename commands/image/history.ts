import { withPrefix } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { historyListing } from '../../src/features/images/columns.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { optionalPlatform } from '../../src/values/platform.ts';
import { formatFlag, noTruncFlag, printList } from '../../src/verbs/list.ts';

export default class HistoryCommand extends BerthCommand {
  static paths = paths('image history', 'history');
  static usage = BerthCommand.Usage({ description: 'List the layers of an image and the steps that created them' });

  image = argument('IMAGE', { complete: 'images' });

  flags = options({
    format: formatFlag,
    human: flag.boolean('-H, --human', 'Show rounded sizes and relative times', { default: true }),
    noTrunc: noTruncFlag,
    quiet: flag.boolean('-q, --quiet', 'Print only image IDs'),
    platform: platformFlag('Platform of the image to show', '1.48'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const platform = withPrefix('invalid platform', () => optionalPlatform(flags.platform));
    printList(io, historyListing(flags), await images.history(engine, this.image, platform), flags);
  }
}
