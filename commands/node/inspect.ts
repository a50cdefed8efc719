import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { inspectOrDescribe, swarmInspectFlags } from '../../src/cluster/inspect.ts';
import { nodeReference } from '../../src/cluster/nodes.ts';
import { inspectKind } from '../../src/lifecycle/inspect-kinds.ts';
import { describeNode } from '../../src/listings/swarm-pretty.ts';

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'self|NODE [NODE...]', complete: ['nodes'] };

  flags = options(swarmInspectFlags);

  async execute(): Promise<void> {
    const { engine } = this;
    await inspectOrDescribe(
      this.io,
      this.args,
      this.flags,
      async (name) => inspectKind(engine, 'node', await nodeReference(engine, name)),
      describeNode,
    );
  }
}
