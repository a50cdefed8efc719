import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { volumeListing } from '../../src/features/volumes/columns.ts';
import { flag } from '../../src/flags/flag.ts';
import { sortedByName } from '../../src/format/human.ts';
import { splitNegated } from '../../src/values/filters.ts';
import { listExcluding, listFlags, printList } from '../../src/verbs/list.ts';

export default class ListCommand extends BerthCommand {
  static paths = paths('volume ls', 'volume list');
  static usage = BerthCommand.Usage({ description: "List the engine's volumes" });

  flags = options({
    ...listFlags('names', ['dangling=', 'driver=', 'label=', 'name='], { negatable: true }),
    cluster: flag.boolean('--cluster', 'List only cluster volumes, with their group, availability and status', {
      since: '1.42',
    }),
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const found = await listExcluding(
      splitNegated(flags.filters),
      (filters) => volumes.list(this.engine, filters),
      ({ Name }) => [Name],
    );
    const rows = sortedByName(found, ({ Name }) => Name);
    if (!flags.cluster) return printList(io, volumeListing, rows, flags, io.config.volumesFormat);
    const table = ['Name', 'Group', 'Driver', 'Availability', 'Status'];
    printList(
      io,
      { ...volumeListing, table },
      rows.filter(({ ClusterVolume }) => ClusterVolume),
      flags,
    );
  }
}
