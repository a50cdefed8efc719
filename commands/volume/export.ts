import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as files from '../../src/engine/container-files.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { isPodman, MOUNT_POINT, withVolumeMounted } from '../../src/features/volumes/mounted.ts';
import { warnOfWriters } from '../../src/features/volumes/users.ts';
import { outputFlag, saveArchive } from '../../src/verbs/transfer.ts';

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
    const { io, engine, flags } = this;
    // Mounting a volume that does not exist would create it.
    const volume = await volumes.inspect(engine, this.name);
    if (await isPodman(engine))
      io.stderr.line('WARNING: through this API Podman gives every file to root; "podman volume export" keeps owners');
    await warnOfWriters(io, engine, volume);
    await withVolumeMounted(io, engine, { name: volume.Name, readOnly: true }, (container) =>
      saveArchive(io, flags.output, async () => (await files.get(engine, container, `${MOUNT_POINT}/.`)).archive),
    );
  }
}
