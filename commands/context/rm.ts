import { BerthError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { updateConfig } from '../../src/config/update-config.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('context rm', 'context remove');
  static usage = BerthCommand.Usage({ description: 'Remove stored contexts' });
  static offline = true;

  names = argumentList('CONTEXT', { complete: 'contexts' });

  flags = options({
    force: flag.boolean('-f, --force', 'Remove a context even if it is in use, and ignore a missing one'),
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const store = await io.openContextStore();
    await forEachTarget(io, this.names, async (name) => {
      if (name === 'default') throw new BerthError('context "default" cannot be removed');
      if (!flags.force && name === io.chosenContext.name)
        throw new BerthError(`context ${quote(name)} is in use, set -f flag to force remove`);
      if (!flags.force && !store.has(name)) throw new BerthError(`context ${quote(name)} does not exist`);
      if (name === io.config.currentContext) {
        await updateConfig(io.configDirectory, io.signal, (config) => {
          config.currentContext = undefined;
        });
      }
      await store.remove(name);
    });
  }
}
