import { awaitedLater, limitConcurrency } from '../../src/base/concurrency.ts';
import { BerthError, messageOf } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { refuseContentTrust, trustFlag } from '../../src/cli/trust.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { chooseTag, pullImage } from '../../src/lifecycle/pull.ts';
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
    const gate = limitConcurrency(PULLS_AT_ONCE);
    const pulls = args.map((name) => {
      const progress = new HeldText();
      return { progress, pulled: awaitedLater(gate(() => this.pull(name, progress))) };
    });
    const failed: string[] = [];
    for (const [at, { progress, pulled }] of pulls.entries()) {
      if (!flags.quiet) progress.release(io.stdout);
      await pulled.then(
        (name) => io.stdout.line(name),
        (error: unknown) => {
          io.signal.throwIfAborted();
          io.stderr.line(messageOf(error));
          failed.push(this.arg(at));
        },
      );
    }
    if (failed.length > 0) throw new BerthError(`Error: failed to pull images: ${failed.join(', ')}`);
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
