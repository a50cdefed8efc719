import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('node rm', 'node remove');
  static usage = BerthCommand.Usage({ description: 'Remove nodes from the swarm' });

  names = argumentList('NODE', { complete: 'nodes' });

  flags = options({ force: flag.boolean('-f, --force', 'Remove a node even if it is still up') });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.names, (name) => swarm.remove(this.engine, 'nodes', name, this.flags.force));
  }
}
