import { shellQuote } from '../../src/base/shell.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as images from '../../src/engine/images.ts';
import * as system from '../../src/engine/system.ts';
import type { Info } from '../../src/engine/types/system.ts';
import { ownSettings } from '../../src/features/containers/request/own-settings.ts';
import { reverseRequest } from '../../src/features/containers/request/runlike.ts';
import { shortId } from '../../src/format/human.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RunlikeCommand extends BerthCommand {
  static paths = paths('container runlike', 'runlike');
  static usage = BerthCommand.Usage({
    description: 'Print the run command that creates the same container [berth only]',
    examples: [['Save the command as a script', '$0 runlike web > start-web.sh']],
  });

  names = argumentList('CONTAINER', { complete: 'containers' });

  async execute(): Promise<void> {
    const info = await system.info(this.engine);
    await forEachTarget(this.io, this.names, async (name) => [await this.commandFor(name, info)]);
  }

  private async commandFor(given: string, info: Info): Promise<string> {
    const { io, engine } = this;
    const container = await containers.inspect(engine, given);
    const name = container.Name.slice(1);
    const warn = (message: string): void => io.stderr.line(`WARNING: ${name}: ${message}`);
    const image = await unlessMissing(images.document(engine, container.Image));
    const named = await unlessMissing(images.document(engine, container.Config.Image));
    if (!image) warn("its image is gone, so the image's defaults cannot be told from its own settings");
    else if (named && named.value.Id !== container.Image)
      warn(`${container.Config.Image} now names another image than the one it runs, ${shortId(container.Image)}`);
    const { words, lost } = reverseRequest(ownSettings(container, image?.value.Config ?? {}, info), name, info.OSType);
    for (const setting of lost) warn(`no flag can express its ${setting}`);
    return [io.name, 'run', ...words].map(shellQuote).join(' ');
  }
}
