import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { inspectAll, templateFlag } from '../../src/verbs/inspect.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('plugin inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of plugins' });

  names = argumentList('PLUGIN', { complete: 'plugins' });

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    await inspectAll(this.io, this.names, this.flags.format, (name) => inspectKind(this.engine, 'plugin', name));
  }
}
