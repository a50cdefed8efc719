import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as plugins from '../../src/engine/plugins.ts';
import { pluginListing } from '../../src/features/plugins/columns.ts';
import { sortedByName } from '../../src/format/human.ts';
import { listFlags, noTruncFlag, printList } from '../../src/verbs/list.ts';

const CAPABILITIES = ['authz', 'ipamdriver', 'logdriver', 'metricscollector', 'networkdriver', 'volumedriver'];

export default class ListCommand extends BerthCommand {
  static paths = paths('plugin ls', 'plugin list');
  static usage = BerthCommand.Usage({ description: "List the engine's plugins" });

  flags = options({
    ...listFlags('IDs', { 'capability=': CAPABILITIES, 'enabled=': ['true', 'false'] }),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const rows = sortedByName(await plugins.list(this.engine, flags.filters), ({ Name }) => Name);
    printList(io, pluginListing(flags.noTrunc), rows, flags, io.config.pluginsFormat);
  }
}
