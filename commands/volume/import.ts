import { BerthError } from '../../src/base/errors.ts';
import { readChunks } from '../../src/base/file-streams.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { importVolume } from '../../src/features/volumes/import.ts';
import { flag } from '../../src/flags/flag.ts';

export default class ImportCommand extends BerthCommand {
  static paths = paths('volume import');
  static usage = BerthCommand.Usage({
    description: 'Create a volume from a tar archive, or fill an empty one [berth only]',
    examples: [
      ['Restore a backup', '$0 volume import data data.tar'],
      ['Fill a volume from a folder', '$0 volume import data <(tar -C site -c .)'],
    ],
  });

  name = argument('VOLUME', { complete: 'volumes' });
  file = argument('FILE|-', { complete: 'files' });

  flags = options({ force: flag.boolean('-f, --force', 'Unpack over the files that the volume already has') });

  async execute(): Promise<void> {
    const { io, engine, name, file } = this;
    if (file === '-' && io.stdin.isTerminal)
      throw new BerthError('requested import from stdin, but stdin is a terminal');
    await importVolume(
      io,
      engine,
      name,
      file === '-' ? io.stdin.chunks() : readChunks(file, io.signal),
      this.flags.force,
    );
    io.stdout.line(name);
  }
}
