import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as checkpoints from '../../src/engine/checkpoints.ts';
import type { Listing } from '../../src/listings/listing.ts';
import { printList } from '../../src/verbs/list.ts';
import { directoryFlag } from './flags.ts';

const listing: Listing<{ Name: string }> = {
  type: '*checkpoint.checkpointContext',
  columns: { Name: ['CHECKPOINT NAME', (row) => row.Name] },
  table: ['Name'],
};

export default class ListCommand extends BerthCommand {
  static paths = paths('checkpoint ls', 'checkpoint list');
  static usage = BerthCommand.Usage({ description: "List a container's checkpoints" });

  container = argument('CONTAINER', { complete: 'containers' });

  flags = options({ directory: directoryFlag });

  async execute(): Promise<void> {
    printList(this.io, listing, await checkpoints.list(this.engine, this.container, this.flags.directory), {});
  }
}
