import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { parseName } from '../../src/features/registry/manifests/entry.ts';
import { LocalList } from '../../src/features/registry/manifests/store.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('manifest rm');
  static usage = BerthCommand.Usage({ description: 'Remove local manifest lists' });
  static offline = true;

  lists = argumentList('MANIFEST_LIST');

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.lists, async (name) => {
      new LocalList(this.io.configDirectory, parseName(name)).remove();
      return [];
    });
  }
}
