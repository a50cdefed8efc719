import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as checkpoints from '../../src/engine/checkpoints.ts';
import { directoryFlag } from './flags.ts';

export default class RemoveCommand extends BerthCommand {
  static paths = paths('checkpoint rm', 'checkpoint remove');
  static usage = BerthCommand.Usage({ description: 'Remove a checkpoint' });

  container = argument('CONTAINER', { complete: 'containers' });
  checkpoint = argument('CHECKPOINT');

  flags = options({ directory: directoryFlag });

  async execute(): Promise<void> {
    await checkpoints.remove(this.engine, this.container, this.checkpoint, this.flags.directory);
  }
}
