import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { flag } from '../../src/flags/flag.ts';

export default class LeaveCommand extends BerthCommand {
  static paths = paths('swarm leave');
  static usage = BerthCommand.Usage({ description: 'Remove this engine from its swarm' });

  flags = options({ force: flag.boolean('-f, --force', 'Leave even if this node is a manager that the swarm needs') });

  async execute(): Promise<void> {
    await swarm.leave(this.engine, this.flags.force);
    this.io.stdout.line('Node left the swarm.');
  }
}
