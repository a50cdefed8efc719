import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as files from '../../src/engine/container-files.ts';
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
    await withVolumeMounted(io, engine, { name, readOnly: true }, (container) =>
      saveArchive(io, flags.output, async () => (await files.get(engine, container, `${MOUNT_POINT}/.`)).archive),
    );
  }
}
