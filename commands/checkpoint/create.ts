import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as checkpoints from '../../src/engine/checkpoints.ts';
import { flag } from '../../src/flags/flag.ts';
import { directoryFlag } from './flags.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('checkpoint create');
  static usage = BerthCommand.Usage({ description: 'Save the state of a running container as a checkpoint' });

  container = argument('CONTAINER', { complete: 'running-containers' });
  checkpoint = argument('CHECKPOINT');

  flags = options({
    directory: directoryFlag,
    leaveRunning: flag.boolean('--leave-running', 'Keep the container running after the checkpoint'),
  });

  async execute(): Promise<void> {
    const { directory, leaveRunning } = this.flags;
    await checkpoints.create(this.engine, this.container, {
      CheckpointID: this.checkpoint,
      CheckpointDir: directory,
      Exit: !leaveRunning,
    });
    this.io.stdout.line(this.checkpoint);
  }
}
