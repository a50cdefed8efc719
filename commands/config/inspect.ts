import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { inspectOrDescribe, swarmInspectFlags } from '../../src/features/swarm/inspect.ts';
import { describeConfig } from '../../src/features/swarm/pretty.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('config inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of configs' });

  names = argumentList('CONFIG', { complete: 'configs' });

  flags = options(swarmInspectFlags);

  async execute(): Promise<void> {
    await inspectOrDescribe(
      this.io,
      this.names,
      this.flags,
      (name) => inspectKind(this.engine, 'config', name),
      describeConfig,
    );
  }
}
