import { BerthCommand, options } from '../../src/cli/command.ts';
import { dataListFlags, listData } from '../../src/cluster/stored-data.ts';

export default class ListCommand extends BerthCommand {
  flags = options(dataListFlags);

  async execute(): Promise<void> {
    await listData(this.io, this.engine, 'config', this.flags);
  }
}
