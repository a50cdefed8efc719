import { withPrefix } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { optionalPlatform } from '../../src/values/platform.ts';
import { outputFlag, saveArchive } from '../../src/verbs/transfer.ts';

export default class SaveCommand extends BerthCommand {
  static paths = paths('image save', 'save');
  static usage = BerthCommand.Usage({ description: 'Save images as a tar archive' });

  names = argumentList('IMAGE', { complete: 'images' });

  flags = options({ output: outputFlag, platform: platformFlag('Save only this platform of the image', '1.48') });

  async execute(): Promise<void> {
    const { io, engine, flags, names } = this;
    const platform = withPrefix('invalid platform', () => optionalPlatform(flags.platform));
    await saveArchive(io, flags.output, () => images.save(engine, names, platform), 'failed to save image');
  }
}
