import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { flag } from '../../src/flags/flag.ts';

export default class DisableCommand extends BerthCommand {
  static paths = paths('plugin disable');
  static usage = BerthCommand.Usage({ description: 'Stop a plugin, and keep it installed' });

  name = argument('PLUGIN', { complete: 'enabled-plugins' });

  flags = options({ force: flag.boolean('-f, --force', 'Disable the plugin even if it is in use') });

  async execute(): Promise<void> {
    await plugins.disable(this.engine, this.name, this.flags.force);
    this.io.stdout.line(this.name);
  }
}
