import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { optionalPlatform } from '../../src/values/platform.ts';
import { inspectAll, templateFlag } from '../../src/verbs/inspect.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('image inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of images' });

  names = argumentList('IMAGE', { complete: 'images' });

  flags = options({
    format: templateFlag,
    platform: platformFlag('Platform of a multi-platform image to show', '1.49'),
  });

  async execute(): Promise<void> {
    const platform = images.encodePlatform(optionalPlatform(this.flags.platform));
    await inspectAll(this.io, this.names, this.flags.format, (name) =>
      inspectKind(this.engine, 'image', name, { platform }),
    );
  }
}
