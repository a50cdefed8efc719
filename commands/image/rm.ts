import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { parsePlatform } from '../../src/values/platform.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('image rm', 'image remove', 'rmi');
  static usage = BerthCommand.Usage({ description: 'Remove images or their tags' });

  names = argumentList('IMAGE', { complete: 'images' });

  flags = options({
    force: flag.boolean('-f, --force', 'Remove an image even if it has several tags, or a stopped container uses it'),
    noPrune: flag.boolean('--no-prune', "Keep the image's untagged parent images"),
    platforms: flag.commaList('--platform', 'Remove only these platforms of the image', {
      since: '1.50',
      complete: 'platforms',
    }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const how = { force: flags.force, noprune: flags.noPrune, platforms: flags.platforms.map(parsePlatform) };
    const remove = async (name: string): Promise<string[]> => {
      const deletions = await images.remove(engine, name, how);
      return deletions.map(({ Deleted, Untagged }) => (Deleted ? `Deleted: ${Deleted}` : `Untagged: ${Untagged}`));
    };
    await forEachTarget(io, this.names, remove, { forgivesMissing: flags.force });
  }
}
