import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as networks from '../../src/engine/networks.ts';
import { networkListing } from '../../src/features/networks/columns.ts';
import { sortedByName } from '../../src/format/human.ts';
import { splitNegated } from '../../src/values/filters.ts';
import { listExcluding, listFlags, noTruncFlag, printList } from '../../src/verbs/list.ts';

export default class ListCommand extends BerthCommand {
  static paths = paths('network ls', 'network list');
  static usage = BerthCommand.Usage({ description: "List the engine's networks" });

  flags = options({
    ...listFlags('IDs', ['dangling=', 'driver=', 'id=', 'label=', 'name=', 'scope=', 'type='], { negatable: true }),
    noTrunc: noTruncFlag,
  });

  async execute(): Promise<void> {
    const { io, flags } = this;
    const found = await listExcluding(
      splitNegated(flags.filters),
      (filters) => networks.list(this.engine, filters),
      ({ Id }) => [Id],
    );
    const rows = sortedByName(found, ({ Name }) => Name);
    printList(io, networkListing(flags.noTrunc), rows, flags, io.config.networksFormat);
  }
}
