import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('volume rm', 'volume remove');
  static usage = BerthCommand.Usage({ description: 'Remove volumes and their data' });

  names = argumentList('VOLUME', { complete: 'volumes' });

  flags = options({
    force: flag.boolean('-f, --force', 'Remove a volume even if its driver fails, and ignore a missing one', {
      since: '1.25',
    }),
  });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.names, (name) => volumes.remove(this.engine, name, this.flags.force));
  }
}
