import { argument, optionalArgumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { approveDownload, downloadFlags } from '../../src/features/plugins/download.ts';
import { parseLocalName } from '../../src/features/plugins/names.ts';
import { flag } from '../../src/flags/flag.ts';
import { showProgress } from '../../src/streams/progress.ts';
import { formatReference } from '../../src/values/reference.ts';

const NO_TIMEOUT = 0;

export default class InstallCommand extends BerthCommand {
  static paths = paths('plugin install');
  static usage = BerthCommand.Usage({ description: 'Download a plugin from its registry, set it up and enable it' });

  remote = argument('PLUGIN');
  settings = optionalArgumentList('KEY=VALUE');

  flags = options({
    ...downloadFlags,
    alias: flag.string('--alias', 'Install the plugin under this name'),
    disable: flag.boolean('--disable', 'Leave the plugin disabled'),
  });

  async execute(): Promise<void> {
    const { io, engine, remote, settings, flags } = this;
    const alias = flags.alias ? formatReference(parseLocalName(flags.alias)) : undefined;
    const { name, progress } = await plugins.pull(engine, await approveDownload(io, engine, remote, flags), alias);
    await showProgress(progress, io.stdout);
    if (settings.length > 0) await plugins.set(engine, name, settings);
    if (!flags.disable) await plugins.enable(engine, name, NO_TIMEOUT);
    io.stdout.line(`Installed plugin ${remote}`);
  }
}
