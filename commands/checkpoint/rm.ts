import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as checkpoints from '../../src/engine/checkpoints.ts';
import { directoryFlag } from './flags.ts';

export default class RemoveCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER CHECKPOINT', complete: ['containers', []] };

  flags = options({ directory: directoryFlag });

  async execute(): Promise<void> {
    await checkpoints.remove(this.engine, this.arg(0), this.arg(1), this.flags.directory);
  }
}
