import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { dataListFlags, listData } from '../../src/features/swarm/secrets-and-configs.ts';

export default class ListCommand extends BerthCommand {
  static paths = paths('secret ls', 'secret list');
  static usage = BerthCommand.Usage({ description: 'List the secrets in the swarm' });

  flags = options(dataListFlags);

  async execute(): Promise<void> {
    await listData(this.io, this.engine, 'secret', this.flags);
  }
}
