import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as checkpoints from '../../src/engine/checkpoints.ts';
import type { Listing } from '../../src/format/listing.ts';
import { printList } from '../../src/lifecycle/list.ts';
import { directoryFlag } from './flags.ts';

const listing: Listing<{ Name: string }> = {
  columns: { Name: ['CHECKPOINT NAME', (row) => row.Name] },
  table: ['Name'],
};

export default class ListCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER', complete: ['containers'] };

  flags = options({ directory: directoryFlag });

  async execute(): Promise<void> {
    printList(this.io, listing, await checkpoints.list(this.engine, this.arg(0), this.flags.directory), {});
  }
}
