import { awaitedLater, limitConcurrency } from '../../src/base/concurrency.ts';
import { BerthError, messageOf } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { trustFlag, wantsContentTrust } from '../../src/cli/trust.ts';
import { chooseTag, pullImage } from '../../src/features/registry/pull.ts';
import { flag } from '../../src/flags/flag.ts';
import { platformFlag } from '../../src/flags/platform-flag.ts';
import { HeldText, type ProgressTarget } from '../../src/streams/progress.ts';
import { formatReference, fullName } from '../../src/values/reference.ts';

const PULLS_AT_ONCE = 6;

export default class PullCommand extends BerthCommand {
  static paths = paths('image pull', 'pull');
  static usage = BerthCommand.Usage({
    description: 'Download images from their registries',
    examples: [['Pull several images at once', '$0 pull nginx redis:7 postgres:17']],
  });

  names = argumentList('NAME', { complete: 'images', shown: 'NAME[:TAG|@DIGEST] [NAME...]' });

  flags = options({
    allTags: flag.boolean('-a, --all-tags', 'Pull every tag of the repository'),
    quiet: flag.boolean('-q, --quiet', "Hide the progress, and print only the image's full name"),
    platform: platformFlag('Platform to pull the image for', '1.32'),
    disableContentTrust: trustFlag,
  });

  async execute(): Promise<void> {
    const { io, names } = this;
    const [first = ''] = names;
    if (names.length === 1) return io.stdout.line(await this.pull(first, io.stdout));
    // The pulls run concurrently. Each shows its progress once the earlier ones have finished.
    const gate = limitConcurrency(PULLS_AT_ONCE);
    const pulls = names.map((name) => {
      const progress = new HeldText();
      return { name, progress, pulled: awaitedLater(gate(() => this.pull(name, progress))) };
    });
    const failed: string[] = [];
    for (const { name, progress, pulled } of pulls) {
      progress.release(io.stdout);
      await pulled.then(
        (pulledName) => io.stdout.line(pulledName),
        (error: unknown) => {
          io.signal.throwIfAborted();
          io.stderr.line(messageOf(error));
          failed.push(name);
        },
      );
    }
    if (failed.length > 0) throw new BerthError(`Error: failed to pull images: ${failed.join(', ')}`);
  }

  /** Resolves to the image's full name. */
  private async pull(name: string, output: ProgressTarget): Promise<string> {
    const { io, engine, flags } = this;
    const progress = flags.quiet ? new HeldText() : output;
    const reference = chooseTag(name, flags.allTags, progress);
    const platform = flags.platform ?? io.env.DOCKER_DEFAULT_PLATFORM;
    if (!reference.digest && wantsContentTrust(io, flags.disableContentTrust)) {
      const { pullSigned } = await import('../../src/features/registry/trust/signed.ts');
      await pullSigned(io, engine, reference, platform, { headlines: output, progress });
    } else await pullImage(io, engine, reference, platform, progress);
    return formatReference(reference, fullName);
  }
}
