import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as files from '../../src/engine/container-files.ts';
import * as system from '../../src/engine/system.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { MOUNT_POINT, withVolumeMounted } from '../../src/features/volumes/mounted.ts';
import { outputFlag, saveArchive } from '../../src/verbs/transfer.ts';

export default class ExportCommand extends BerthCommand {
  static paths = paths('volume export');
  static usage = BerthCommand.Usage({
    description: "Write a volume's files as a tar archive [berth only]",
    examples: [['Back up a volume', '$0 volume export data -o data.tar']],
  });

  name = argument('VOLUME', { complete: 'volumes' });

  flags = options({ output: outputFlag });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    // Mounting a volume that does not exist would create it.
    const { Name: name } = await volumes.inspect(engine, this.name);
    if ((await system.version(engine)).Components?.some(({ Name }) => Name === 'Podman Engine'))
      io.stderr.line('WARNING: through this API Podman gives every file to root; "podman volume export" keeps owners');
    await withVolumeMounted(io, engine, { name, readOnly: true }, (container) =>
      saveArchive(io, flags.output, async () => (await files.get(engine, container, `${MOUNT_POINT}/.`)).archive),
    );
  }
}
