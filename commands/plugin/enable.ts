import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { flag } from '../../src/flags/flag.ts';

export default class EnableCommand extends BerthCommand {
  static paths = paths('plugin enable');
  static usage = BerthCommand.Usage({ description: 'Start a plugin, and let the engine use it' });

  name = argument('PLUGIN', { complete: 'disabled-plugins' });

  flags = options({
    timeout: flag.int('--timeout', 'Seconds that the engine waits for an answer from the plugin', { default: 30 }),
  });

  async execute(): Promise<void> {
    const { timeout } = this.flags;
    if (timeout < 0) throw new BerthError(`negative timeout ${timeout} is invalid`);
    await plugins.enable(this.engine, this.name, timeout);
    this.io.stdout.line(this.name);
  }
}
