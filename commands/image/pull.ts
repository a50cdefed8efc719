import { awaitedLater, limitConcurrency } from '../../src/base/concurrency.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { chooseTag, pullImage } from '../../src/lifecycle/pull.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';
import { refuseContentTrust, trustFlag } from '../../src/lifecycle/trust.ts';
import { HeldText, type ProgressTarget } from '../../src/streams/progress.ts';
import { formatReference, fullName } from '../../src/values/reference.ts';

const PULLS_AT_ONCE = 6;

export default class PullCommand extends BerthCommand {
  static syntax: Syntax = {
    args: 'NAME[:TAG|@DIGEST] [NAME...]',
    count: [1, Infinity],
    complete: ['images'],
    examples: ['pull nginx redis:7 postgres:17'],
  };

  flags = options({
    allTags: flag.boolean('-a, --all-tags', 'Fetch every tag of the repository'),
    quiet: flag.boolean('-q, --quiet', 'Print only the full name'),
    platform: platformFlag('Platform to fetch it for', '1.32'),
    disableContentTrust: trustFlag,
  });

  async execute(): Promise<void> {
    const { io, args, flags } = this;
    if (args.length === 1)
      return io.stdout.line(await this.pull(this.arg(0), flags.quiet ? new HeldText() : io.stdout));
    // They run side by side, and each shows its progress when those before it are done.
    let turn: Promise<unknown> = Promise.resolve();
    const gate = limitConcurrency(PULLS_AT_ONCE);
    const pull = async (name: string): Promise<string[]> => {
      const held = new HeldText();
      const pulled = awaitedLater(gate(() => this.pull(name, held)));
      const shown = turn.then(async () => {
        if (!flags.quiet) held.release(io.stdout);
        io.stdout.line(await pulled);
      });
      turn = shown.catch(() => {});
      await shown;
      return [];
    };
    await forEachTarget(io, args, pull, { width: Infinity });
  }

  /** Resolves to the image's full name. */
  private async pull(name: string, output: ProgressTarget): Promise<string> {
    const { io, engine, flags } = this;
    const reference = chooseTag(name, flags.allTags, output);
    if (!reference.digest) refuseContentTrust(io, flags.disableContentTrust);
    await pullImage(io, engine, reference, flags.platform ?? io.env.DOCKER_DEFAULT_PLATFORM, output);
    return formatReference(reference, fullName);
  }
}
