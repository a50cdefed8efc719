import { BerthCommand, options } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import { sortedByName } from '../../src/format/human.ts';
import { listFlags, noTruncFlag, printList } from '../../src/lifecycle/list.ts';
import { networkListing } from '../../src/listings/networks.ts';

export default class ListCommand extends BerthCommand {
  flags = options({
    ...listFlags('IDs', ['dangling=', 'driver=', 'id=', 'label=', 'name=', 'scope=', 'type=']),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const rows = sortedByName(await networks.list(this.engine, flags.filters), ({ Name }) => Name);
    printList(io, networkListing(flags.noTrunc), rows, flags, io.config.networksFormat);
  }
}
