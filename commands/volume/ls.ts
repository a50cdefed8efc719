import { BerthCommand, options } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { flag } from '../../src/flags/flag.ts';
import { sortedByName } from '../../src/format/human.ts';
import { listFlags, printList } from '../../src/lifecycle/list.ts';
import { volumeListing } from '../../src/listings/volumes.ts';

export default class ListCommand extends BerthCommand {
  flags = options({
    ...listFlags('names', ['dangling=', 'driver=', 'label=', 'name=']),
    cluster: flag.boolean('--cluster', 'Show only cluster volumes, with columns of their own', { since: '1.42' }),
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const rows = sortedByName(await volumes.list(this.engine, flags.filters), ({ Name }) => Name);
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
