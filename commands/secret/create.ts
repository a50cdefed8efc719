import { argument, optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { createData, dataCreateFlags } from '../../src/features/swarm/secrets-and-configs.ts';
import { flag } from '../../src/flags/flag.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('secret create');
  static usage = BerthCommand.Usage({ description: 'Create a secret from a file or from stdin' });

  name = argument('SECRET');
  source = optionalArgument('file|-', { complete: 'files' });

  flags = options({
    ...dataCreateFlags,
    driver: flag.string('-d, --driver', 'Secret driver that supplies the value', { since: '1.31' }),
  });

  async execute(): Promise<void> {
    await createData(this.io, this.engine, 'secret', this.name, this.source, this.flags);
  }
}
