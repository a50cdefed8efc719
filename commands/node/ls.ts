import { BerthCommand, options } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import * as system from '../../src/engine/system.ts';
import { sortedByName } from '../../src/format/human.ts';
import { listFlags, printList } from '../../src/lifecycle/list.ts';
import { nodeListing } from '../../src/listings/swarm.ts';

export default class ListCommand extends BerthCommand {
  flags = options(listFlags('IDs', ['id=', 'label=', 'membership=', 'name=', 'node.label=', 'role=']));

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const rows = sortedByName(
      await swarm.list(engine, 'nodes', flags.filters),
      ({ Description }) => Description?.Hostname ?? '',
    );
    printList(io, nodeListing((await system.info(engine)).Swarm), rows, flags, io.config.nodesFormat);
  }
}
