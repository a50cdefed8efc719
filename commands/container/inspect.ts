import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import { inspectAll, templateFlag } from '../../src/lifecycle/inspect.ts';
import { inspectKind } from '../../src/lifecycle/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER [CONTAINER...]', complete: ['containers'] };

  flags = options({ format: templateFlag, size: flag.boolean('-s, --size', 'Include how much disk it takes') });

  async execute(): Promise<void> {
    const { format, size } = this.flags;
    await inspectAll(this.io, this.args, format, (name) => inspectKind(this.engine, 'container', name, { size }));
  }
}
