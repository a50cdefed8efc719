import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import * as system from '../../src/engine/system.ts';
import { nodeListing } from '../../src/features/swarm/columns.ts';
import { sortedByName } from '../../src/format/human.ts';
import { listFlags, printList } from '../../src/verbs/list.ts';

export default class ListCommand extends BerthCommand {
  static paths = paths('node ls', 'node list');
  static usage = BerthCommand.Usage({ description: "List the swarm's nodes" });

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
