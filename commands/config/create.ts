import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { createData, dataCreateFlags } from '../../src/features/swarm/secrets-and-configs.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('config create');
  static usage = BerthCommand.Usage({ description: 'Create a config from a file or from stdin' });

  name = argument('CONFIG');
  source = argument('file|-', { complete: 'files' });

  flags = options(dataCreateFlags);

  async execute(): Promise<void> {
    await createData(this.io, this.engine, 'config', this.name, this.source, this.flags);
  }
}
