import { gzipped } from '../../src/archive/gzip.ts';
import { argument, argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { packPlugin } from '../../src/features/plugins/directory.ts';
import { flag } from '../../src/flags/flag.ts';
import { parseReference } from '../../src/values/reference.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('plugin create');
  static usage = BerthCommand.Usage({
    description: 'Create a plugin from a directory that holds config.json and a rootfs directory',
  });

  name = argument('PLUGIN');
  /** docker accepts several directories, and uses only the first. */
  directories = argumentList('PLUGIN-DATA-DIR', { shown: 'PLUGIN-DATA-DIR', complete: 'directories' });

  flags = options({ compress: flag.boolean('--compress', 'Compress the directory with gzip while sending it') });

  async execute(): Promise<void> {
    const { io, name } = this;
    const [directory = '', ...surplus] = this.directories;
    parseReference(name);
    if (surplus.length > 0) io.stderr.warn(`ignoring the arguments after the directory: ${surplus.join(' ')}`);
    const archive = packPlugin(directory);
    await plugins.create(this.engine, name, this.flags.compress ? gzipped(archive) : archive);
    io.stdout.line(name);
  }
}
