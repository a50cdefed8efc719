import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { changeRoles } from '../../src/features/swarm/nodes.ts';

export default class DemoteCommand extends BerthCommand {
  static paths = paths('node demote');
  static usage = BerthCommand.Usage({ description: 'Demote manager nodes to workers' });

  names = argumentList('NODE', { complete: 'nodes' });

  async execute(): Promise<void> {
    await changeRoles(this.io, this.engine, this.names, 'worker');
  }
}
