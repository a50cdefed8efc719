import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static syntax: Syntax = { args: 'VOLUME [VOLUME...]', complete: ['volumes'] };

  flags = options({
    force: flag.boolean('-f, --force', 'Even if its driver fails, or it does not exist', { since: '1.25' }),
  });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.args, (name) => volumes.remove(this.engine, name, this.flags.force));
  }
}
