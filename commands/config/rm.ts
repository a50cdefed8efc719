import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONFIG [CONFIG...]', complete: ['configs'] };

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.args, (name) => swarm.remove(this.engine, 'configs', name));
  }
}
