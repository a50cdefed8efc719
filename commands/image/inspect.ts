import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { inspectAll, templateFlag } from '../../src/lifecycle/inspect.ts';
import { inspectKind } from '../../src/lifecycle/inspect-kinds.ts';
import { optionalPlatform } from '../../src/values/platform.ts';

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'IMAGE [IMAGE...]', complete: ['images'] };

  flags = options({
    format: templateFlag,
    platform: platformFlag('Platform of a multi-platform image to show', '1.49'),
  });

  async execute(): Promise<void> {
    const platform = images.encodePlatform(optionalPlatform(this.flags.platform));
    await inspectAll(this.io, this.args, this.flags.format, (name) =>
      inspectKind(this.engine, 'image', name, { platform }),
    );
  }
}
