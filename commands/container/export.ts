import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as files from '../../src/engine/container-files.ts';
import { outputFlag, saveArchive } from '../../src/verbs/transfer.ts';

export default class ExportCommand extends BerthCommand {
  static paths = paths('container export', 'export');
  static usage = BerthCommand.Usage({ description: "Write a container's file system as a tar archive" });

  container = argument('CONTAINER', { complete: 'containers' });

  flags = options({ output: outputFlag });

  async execute(): Promise<void> {
    const { io, engine, flags, container } = this;
    await saveArchive(io, flags.output, () => files.exportAll(engine, container), 'failed to export container');
  }
}
