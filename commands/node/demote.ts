import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import { changeRoles } from '../../src/cluster/nodes.ts';

export default class DemoteCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NODE [NODE...]', complete: ['nodes'] };

  async execute(): Promise<void> {
    await changeRoles(this.io, this.engine, this.args, 'worker');
  }
}
