import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { composeFilesFlag, stackFlags } from '../../src/features/stack/flags.ts';
import { composeFile } from '../../src/features/stack/format/file.ts';
import { loadFiles } from '../../src/features/stack/load.ts';
import { writeYaml } from '../../src/features/stack/yaml/write.ts';
import { flag } from '../../src/flags/flag.ts';

export default class ConfigCommand extends BerthCommand {
  static paths = paths('stack config');
  static usage = BerthCommand.Usage({
    description: 'Merge Compose files, substitute their variables, and print the result',
  });
  static offline = true;

  flags = options({
    ...stackFlags,
    files: composeFilesFlag,
    skipInterpolation: flag.boolean('--skip-interpolation', 'Leave variables such as ${TAG} as they are written'),
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const forbiddenHeadline = 'Configuration contains forbidden properties';
    const { content } = await loadFiles(io, flags.files, { ...flags, forbiddenHeadline });
    io.stdout.write(writeYaml(composeFile.print(content)));
  }
}
