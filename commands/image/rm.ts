import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as images from '../../src/engine/images.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';
import { parsePlatform } from '../../src/values/platform.ts';

export default class RemoveCommand extends BerthCommand {
  static syntax: Syntax = { args: 'IMAGE [IMAGE...]', complete: ['images'] };

  flags = options({
    force: flag.boolean('-f, --force', 'Even if it has several names, or a stopped container uses it'),
    noPrune: flag.boolean('--no-prune', 'Keep its nameless parents'),
    platforms: flag.commaList('--platform', 'Remove only these platforms of it', {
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
    await forEachTarget(io, this.args, remove, { forgivesMissing: flags.force });
  }
}
