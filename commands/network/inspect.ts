import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { inspectAll, templateFlag } from '../../src/lifecycle/inspect.ts';
import { inspectKind } from '../../src/lifecycle/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NETWORK [NETWORK...]', complete: ['networks'] };

  flags = options({
    format: templateFlag,
    verbose: flag.boolean('-v, --verbose', "Include a swarm network's services"),
  });

  async execute(): Promise<void> {
    const { format, verbose } = this.flags;
    await inspectAll(this.io, this.args, format, (name) =>
      inspectKind(this.engine, 'network', name, { verbose: verbose && 'true' }),
    );
  }
}
