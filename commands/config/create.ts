import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { createData, dataCreateFlags } from '../../src/cluster/stored-data.ts';

export default class CreateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONFIG file|-', complete: [[], 'files'] };

  flags = options(dataCreateFlags);

  async execute(): Promise<void> {
    await createData(this.io, this.engine, 'config', this.args, this.flags);
  }
}
