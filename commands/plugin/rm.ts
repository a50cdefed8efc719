import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('plugin rm', 'plugin remove');
  static usage = BerthCommand.Usage({ description: 'Remove plugins' });

  names = argumentList('PLUGIN', { complete: 'plugins' });

  flags = options({ force: flag.boolean('-f, --force', 'Remove a plugin even if it is enabled or in use') });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.names, (name) => plugins.remove(this.engine, name, this.flags.force));
  }
}
