import { shellQuote } from '../../src/base/shell.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { RecordReader } from '../../src/features/containers/records.ts';
import { imageNameOf } from '../../src/features/containers/request/chosen.ts';
import { ownSettings } from '../../src/features/containers/request/own-settings.ts';
import { reverseRequest } from '../../src/features/containers/request/runlike.ts';
import { shortId } from '../../src/format/human.ts';
import { formatPlatform } from '../../src/values/platform.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RunlikeCommand extends BerthCommand {
  static paths = paths('container runlike', 'runlike');
  static usage = BerthCommand.Usage({
    description: 'Print the run command that creates the same container [berth only]',
    examples: [['Save the command as a script', '$0 runlike web > start-web.sh']],
  });

  names = argumentList('CONTAINER', { complete: 'containers' });

  async execute(): Promise<void> {
    const records = new RecordReader(this.engine);
    await records.info();
    await forEachTarget(this.io, this.names, async (name) => [await this.commandFor(name, records)]);
  }

  private async commandFor(given: string, records: RecordReader): Promise<string> {
    const { io, engine } = this;
    const info = await records.info();
    const { container, image, chosen, platform, isForeign } = await records.originOf(
      await containers.inspect(engine, given),
    );
    const name = containers.nameInRecord(container);
    const warn = (message: string): void => io.stderr.warn(`${name}: ${message}`);
    const named = await records.image(imageNameOf(container), platform);
    if (!chosen) warn("its image is gone, so the image's defaults cannot be distinguished from its own settings");
    else if (named && named.release !== image?.release)
      warn(`${imageNameOf(container)} now names another image than the one it runs, ${shortId(container.Image)}`);
    const { words, lost } = reverseRequest(ownSettings(container, chosen ?? container.Config, info), name, info.OSType);
    for (const setting of lost) warn(`no flag can express its ${setting}`);
    const platformWords = isForeign && platform ? ['--platform', formatPlatform(platform)] : [];
    return [io.name, 'run', ...platformWords, ...words].map(shellQuote).join(' ');
  }
}
