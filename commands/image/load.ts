import { BerthError, withPrefix } from '../../src/base/errors.ts';
import { readChunks } from '../../src/base/file-streams.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { showProgress } from '../../src/streams/progress.ts';
import { optionalPlatform } from '../../src/values/platform.ts';

export default class LoadCommand extends BerthCommand {
  static paths = paths('image load', 'load');
  static usage = BerthCommand.Usage({ description: 'Load images from an archive written by save' });

  flags = options({
    input: flag.string('-i, --input', 'Read the archive from this file', { complete: 'files', defaultText: 'stdin' }),
    quiet: flag.boolean('-q, --quiet', 'Hide the progress'),
    platform: platformFlag('Load only this platform of the image', '1.48'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (!flags.input && io.stdin.isTerminal) throw new BerthError('requested load from stdin, but stdin is empty');
    const platform = withPrefix('invalid platform', () => optionalPlatform(flags.platform));
    const how = { quiet: flags.quiet || !io.stdout.isTerminal, platform };
    const archive = flags.input ? readChunks(flags.input, io.signal) : io.stdin.chunks();
    await showProgress(await images.load(engine, archive, how), io.stdout);
  }
}
