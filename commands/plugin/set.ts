import { argument, argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';

export default class SetCommand extends BerthCommand {
  static paths = paths('plugin set');
  static usage = BerthCommand.Usage({ description: 'Change the settings of a disabled plugin' });

  name = argument('PLUGIN', { complete: 'plugins' });
  settings = argumentList('KEY=VALUE');

  async execute(): Promise<void> {
    await plugins.set(this.engine, this.name, this.settings);
  }
}
