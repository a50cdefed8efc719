import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('config rm', 'config remove');
  static usage = BerthCommand.Usage({ description: 'Remove configs from the swarm' });

  names = argumentList('CONFIG', { complete: 'configs' });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.names, (name) => swarm.remove(this.engine, 'configs', name));
  }
}
