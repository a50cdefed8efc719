import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import { flag } from '../../src/flags/flag.ts';

export default class DisconnectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NETWORK CONTAINER', complete: ['networks', 'containers'] };

  flags = options({ force: flag.boolean('-f, --force', 'Even if the container is gone') });

  async execute(): Promise<void> {
    await networks.disconnect(this.engine, this.arg(0), { Container: this.arg(1), Force: this.flags.force });
  }
}
