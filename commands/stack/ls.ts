import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as stacks from '../../src/engine/stacks.ts';
import { stackFlags } from '../../src/features/stack/flags.ts';
import { sortedByName } from '../../src/format/human.ts';
import type { Listing } from '../../src/listings/listing.ts';
import { formatFlag, printList } from '../../src/verbs/list.ts';

const stackListing: Listing<stacks.StackSummary> = {
  type: 'formatter.stackContext',
  columns: {
    Name: ['NAME', ({ name }) => name],
    Services: ['SERVICES', ({ services }) => String(services)],
  },
  table: ['Name', 'Services'],
};

export default class ListCommand extends BerthCommand {
  static paths = paths('stack ls', 'stack list');
  static usage = BerthCommand.Usage({ description: 'List the stacks in the swarm' });

  flags = options({ ...stackFlags, format: formatFlag });

  async execute(): Promise<void> {
    const rows = sortedByName(await stacks.list(this.engine), ({ name }) => name);
    printList(this.io, stackListing, rows, this.flags);
  }
}
