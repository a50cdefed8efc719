import { withPrefix } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { optionalPlatform } from '../../src/values/platform.ts';

export default class SendCommand extends BerthCommand {
  static paths = paths('image send', 'send');
  static usage = BerthCommand.Usage({
    description: 'Copy images to another engine, sending only the layers that it lacks [berth only]',
    examples: [
      ['Send an image to a server', '$0 send --to ssh://prod shop'],
      ['Fetch an image from a server', '$0 -H ssh://prod send --to default shop'],
    ],
  });

  names = argumentList('IMAGE', { complete: 'images' });

  flags = options({
    to: flag.string('--to', 'The engine to send to: a context, or an address such as ssh://prod (required)', {
      complete: 'contexts',
    }),
    platform: flag.string('--platform', 'Send this platform of the image, such as linux/arm64', {
      complete: 'platforms',
      defaultText: "the target's",
    }),
    dryRun: flag.boolean('--dry-run', 'Show what would be sent, and send no layer'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags, names } = this;
    const platform = withPrefix('invalid platform', () => optionalPlatform(flags.platform));
    const { sendImages } = await import('../../src/features/send/send.ts');
    await sendImages(io, engine, names, { ...flags, platform });
  }
}
