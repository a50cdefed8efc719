import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { exportVolume } from '../../src/features/volumes/export.ts';
import { outputFlag } from '../../src/verbs/transfer.ts';

export default class ExportCommand extends BerthCommand {
  static paths = paths('volume export');
  static usage = BerthCommand.Usage({
    description: "Write a volume's files as a tar archive [berth only]",
    details:
      'The archive has owners, modes, times, links and file capabilities. It does not keep access lists (ACLs), ' +
      'other extended attributes or sockets, and the holes of a sparse file are stored as zeros.',
    examples: [['Back up a volume', '$0 volume export data -o data.tar']],
  });

  name = argument('VOLUME', { complete: 'volumes' });

  flags = options({ output: outputFlag });

  async execute(): Promise<void> {
    await exportVolume(this.io, this.engine, this.name, this.flags.output);
  }
}
