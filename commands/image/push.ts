import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { refuseContentTrust, trustFlag } from '../../src/cli/trust.ts';
import * as images from '../../src/engine/images.ts';
import { noteAbout, ONE_PLATFORM_NOTE, printNote } from '../../src/features/images/push-notes.ts';
import { authFor } from '../../src/features/registry/logins.ts';
import { chooseTag } from '../../src/features/registry/pull.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { HeldText, showProgress } from '../../src/streams/progress.ts';
import { optionalPlatform } from '../../src/values/platform.ts';
import { formatReference, fullName } from '../../src/values/reference.ts';

export default class PushCommand extends BerthCommand {
  static paths = paths('image push', 'push');
  static usage = BerthCommand.Usage({ description: 'Upload an image to its registry' });

  image = argument('NAME[:TAG]', { complete: 'images' });

  flags = options({
    allTags: flag.boolean('-a, --all-tags', 'Push every tag of the repository'),
    quiet: flag.boolean('-q, --quiet', "Hide the progress, and print only the image's full name"),
    platform: platformFlag('Push only this platform of a multi-platform image', '1.46'),
    disableContentTrust: trustFlag,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const output = flags.quiet ? new HeldText() : io.stdout;
    const platform = optionalPlatform(flags.platform);
    if (platform) printNote(io.stdout, ONE_PLATFORM_NOTE);
    refuseContentTrust(io, flags.disableContentTrust);
    const reference = chooseTag(this.image, flags.allTags, output);
    if (reference.digest) throw new BerthError('cannot push a digest reference');
    const progress = await images.push(
      engine,
      fullName(reference),
      { tag: reference.tag, platform },
      await authFor(io, reference.domain),
    );
    const notes: (string[] | undefined)[] = [];
    try {
      await showProgress(progress, output, (remark) => notes.push(noteAbout(remark)));
      if (flags.quiet) io.stdout.line(formatReference(reference, fullName));
    } finally {
      // Print the notes after a failure too, because one may explain it.
      for (const note of notes) if (note) printNote(io.stdout, note);
    }
  }
}
