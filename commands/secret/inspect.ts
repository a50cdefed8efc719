import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { inspectOrDescribe, swarmInspectFlags } from '../../src/cluster/inspect.ts';
import { inspectKind } from '../../src/lifecycle/inspect-kinds.ts';
import { describeSecret } from '../../src/listings/swarm-pretty.ts';

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SECRET [SECRET...]', complete: ['secrets'] };

  flags = options(swarmInspectFlags);

  async execute(): Promise<void> {
    await inspectOrDescribe(
      this.io,
      this.args,
      this.flags,
      (name) => inspectKind(this.engine, 'secret', name),
      describeSecret,
    );
  }
}
