import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { outputFlag, saveArchive } from '../../src/lifecycle/transfer.ts';

export default class ExportCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER', complete: ['containers'] };

  flags = options({ output: outputFlag });

  async execute(): Promise<void> {
    await saveArchive(this.io, this.flags.output, () => containers.exportFiles(this.engine, this.arg(0)));
  }
}
