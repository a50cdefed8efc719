import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { inspectOrDescribe, swarmInspectFlags } from '../../src/features/swarm/inspect.ts';
import { nodeReference } from '../../src/features/swarm/nodes.ts';
import { describeNode } from '../../src/features/swarm/pretty.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('node inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of nodes' });

  names = argumentList('NODE', { complete: 'nodes', shown: 'self|NODE [NODE...]' });

  flags = options(swarmInspectFlags);

  async execute(): Promise<void> {
    const { engine } = this;
    await inspectOrDescribe(
      this.io,
      this.names,
      this.flags,
      async (name) => inspectKind(engine, 'node', await nodeReference(engine, name)),
      describeNode,
    );
  }
}
