import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as checkpoints from '../../src/engine/checkpoints.ts';
import { flag } from '../../src/flags/flag.ts';
import { directoryFlag } from './flags.ts';

export default class CreateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER CHECKPOINT', complete: ['running-containers', []] };

  flags = options({
    directory: directoryFlag,
    leaveRunning: flag.boolean('--leave-running', 'Do not stop the container'),
  });

  async execute(): Promise<void> {
    const { directory, leaveRunning } = this.flags;
    await checkpoints.create(this.engine, this.arg(0), {
      CheckpointID: this.arg(1),
      CheckpointDir: directory,
      Exit: !leaveRunning,
    });
    this.io.stdout.line(this.arg(1));
  }
}
