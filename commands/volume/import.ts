import { BerthError } from '../../src/base/errors.ts';
import { namesDescriptor, readChunks } from '../../src/base/file-streams.ts';
import { statIfPresent } from '../../src/base/paths.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { importVolume } from '../../src/features/volumes/import.ts';
import { flag } from '../../src/flags/flag.ts';

export default class ImportCommand extends BerthCommand {
  static paths = paths('volume import');
  static usage = BerthCommand.Usage({
    description: 'Create a volume from a tar archive, or fill an empty one [berth only]',
    details:
      'The archive may be compressed with gzip, bzip2, xz or zstd. Sparse files get their content, but their holes ' +
      'are filled with zeros. Access lists (ACLs) in text form and the extended attributes of macOS are not restored.',
    examples: [
      ['Restore a backup', '$0 volume import data data.tar'],
      ['Fill a volume from a folder', '$0 volume import data <(tar -C site -c .)'],
    ],
  });

  name = argument('VOLUME', { complete: 'volumes' });
  file = argument('FILE|-', { complete: 'files' });

  flags = options({
    force: flag.boolean(
      '-f, --force',
      'Unpack over the files that the volume already has; files that are not in the archive stay',
    ),
  });

  async execute(): Promise<void> {
    const { io, engine, name, file } = this;
    if (file === '-' && io.stdin.isTerminal)
      throw new BerthError('requested import from stdin, but stdin is a terminal');
    const open = (): AsyncIterable<Buffer> => (file === '-' ? io.stdin.chunks() : readChunks(file, io.signal));
    // On macOS, opening a descriptor's path again does not go back to the start of its file.
    const canReopen = !['-', '/dev/stdin'].includes(file) && !namesDescriptor(file) && statIfPresent(file)?.isFile();
    await importVolume(io, engine, name, { chunks: open(), reopen: canReopen ? open : undefined }, this.flags.force);
    io.stdout.line(name);
  }
}
