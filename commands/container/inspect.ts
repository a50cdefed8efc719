import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { inspectAll, templateFlag } from '../../src/verbs/inspect.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('container inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of containers' });

  names = argumentList('CONTAINER', { complete: 'containers' });

  flags = options({ format: templateFlag, size: flag.boolean('-s, --size', "Include the container's disk usage") });

  async execute(): Promise<void> {
    const { format, size } = this.flags;
    await inspectAll(this.io, this.names, format, (name) => inspectKind(this.engine, 'container', name, { size }));
  }
}
