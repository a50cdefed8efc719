import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NODE [NODE...]', complete: ['nodes'] };

  flags = options({ force: flag.boolean('-f, --force', 'Even if it is still up') });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.args, (name) => swarm.remove(this.engine, 'nodes', name, this.flags.force));
  }
}
