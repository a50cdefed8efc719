import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { inspectAll, templateFlag } from '../../src/lifecycle/inspect.ts';
import { inspectKind } from '../../src/lifecycle/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'VOLUME [VOLUME...]', complete: ['volumes'] };

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    await inspectAll(this.io, this.args, this.flags.format, (name) => inspectKind(this.engine, 'volume', name));
  }
}
