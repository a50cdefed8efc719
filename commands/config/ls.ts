import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { dataListFlags, listData } from '../../src/features/swarm/secrets-and-configs.ts';

export default class ListCommand extends BerthCommand {
  static paths = paths('config ls', 'config list');
  static usage = BerthCommand.Usage({ description: 'List the configs in the swarm' });

  flags = options(dataListFlags);

  async execute(): Promise<void> {
    await listData(this.io, this.engine, 'config', this.flags);
  }
}
