import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { outputFlag, saveArchive } from '../../src/lifecycle/transfer.ts';
import { optionalPlatform } from '../../src/values/platform.ts';

export default class SaveCommand extends BerthCommand {
  static syntax: Syntax = { args: 'IMAGE [IMAGE...]', complete: ['images'] };

  flags = options({ output: outputFlag, platform: platformFlag('Save only this platform', '1.48') });

  async execute(): Promise<void> {
    const platform = optionalPlatform(this.flags.platform);
    await saveArchive(this.io, this.flags.output, () => images.save(this.engine, this.args, platform));
  }
}
