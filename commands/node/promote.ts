import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { changeRoles } from '../../src/features/swarm/nodes.ts';

export default class PromoteCommand extends BerthCommand {
  static paths = paths('node promote');
  static usage = BerthCommand.Usage({ description: 'Promote worker nodes to managers' });

  names = argumentList('NODE', { complete: 'nodes' });

  async execute(): Promise<void> {
    await changeRoles(this.io, this.engine, this.names, 'manager');
  }
}
