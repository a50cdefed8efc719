import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { readChunks } from '../../src/lifecycle/transfer.ts';
import { showProgress } from '../../src/streams/progress.ts';
import { optionalPlatform } from '../../src/values/platform.ts';

export default class LoadCommand extends BerthCommand {
  flags = options({
    input: flag.string('-i, --input', 'Read this file rather than stdin', { complete: 'files' }),
    quiet: flag.boolean('-q, --quiet', 'Show no progress'),
    platform: platformFlag('Load only this platform', '1.48'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (!flags.input && io.stdin.isTerminal) throw new BerthError('requested load from stdin, but stdin is empty');
    const how = { quiet: flags.quiet || !io.stdout.isTerminal, platform: optionalPlatform(flags.platform) };
    await showProgress(
      await images.load(engine, flags.input ? readChunks(flags.input) : io.stdin.chunks(), how),
      io.stdout,
    );
  }
}
