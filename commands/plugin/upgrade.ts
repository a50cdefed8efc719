import { BerthError, prefixed, withPrefix } from '../../src/base/errors.ts';
import { argument, optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { approveDownload, downloadFlags } from '../../src/features/plugins/download.ts';
import { flag } from '../../src/flags/flag.ts';
import { showProgress } from '../../src/streams/progress.ts';
import { formatReference, parseReference, withDefaultTag } from '../../src/values/reference.ts';
import { confirm } from '../../src/verbs/prompt.ts';

export default class UpgradeCommand extends BerthCommand {
  static paths = paths('plugin upgrade');
  static usage = BerthCommand.Usage({ description: 'Replace a disabled plugin with a version from a registry' });

  name = argument('PLUGIN', { complete: 'plugins' });
  remote = optionalArgument('REMOTE');

  flags = options({
    ...downloadFlags,
    skipRemoteCheck: flag.boolean(
      '--skip-remote-check',
      'Do not ask for confirmation when REMOTE is not the name that the plugin was installed from',
    ),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const plugin = await plugins.inspect(engine, this.name).catch((error: unknown) => {
      throw prefixed('error reading plugin data', error);
    });
    if (plugin.Enabled) throw new BerthError('the plugin must be disabled before upgrading');
    const { Name: name, PluginReference: origin = '' } = plugin;
    const remote = this.remote || origin;
    const to = withPrefix('error parsing remote upgrade image reference', () => withTag(remote));
    const from = withPrefix('error parsing current image reference', () => withTag(origin));
    io.stdout.line(`Upgrading plugin ${name} from ${from} to ${to}`);
    if (from !== to && !flags.skipRemoteCheck && !(await confirm(io, 'Plugin images do not match, are you sure?')))
      return;
    const download = await approveDownload(io, engine, remote, flags);
    await showProgress(await plugins.upgrade(engine, name, download), io.stdout);
    io.stdout.line(`Upgraded plugin ${name} to ${remote}`);
  }
}

function withTag(name: string): string {
  return formatReference(withDefaultTag(parseReference(name)));
}
