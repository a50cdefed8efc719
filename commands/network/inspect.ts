import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { inspectAll, templateFlag } from '../../src/verbs/inspect.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('network inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of networks' });

  names = argumentList('NETWORK', { complete: 'networks' });

  flags = options({
    format: templateFlag,
    verbose: flag.boolean('-v, --verbose', 'Include the services on a swarm network'),
  });

  async execute(): Promise<void> {
    const { format, verbose } = this.flags;
    await inspectAll(this.io, this.names, format, (name) =>
      inspectKind(this.engine, 'network', name, { verbose: verbose && 'true' }),
    );
  }
}
