import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import { flag } from '../../src/flags/flag.ts';

export default class DisconnectCommand extends BerthCommand {
  static paths = paths('network disconnect');
  static usage = BerthCommand.Usage({ description: 'Remove a container from a network' });

  network = argument('NETWORK', { complete: 'networks' });
  container = argument('CONTAINER', { complete: 'containers' });

  flags = options({ force: flag.boolean('-f, --force', 'Disconnect even if the container no longer exists') });

  async execute(): Promise<void> {
    await networks.disconnect(this.engine, this.network, { Container: this.container, Force: this.flags.force });
  }
}
