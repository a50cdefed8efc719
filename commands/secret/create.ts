import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { createData, dataCreateFlags } from '../../src/cluster/stored-data.ts';
import { flag } from '../../src/flags/flag.ts';

export default class CreateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SECRET [file|-]', complete: [[], 'files'] };

  flags = options({
    ...dataCreateFlags,
    driver: flag.string('-d, --driver', 'Plugin that supplies the value', { since: '1.31' }),
  });

  async execute(): Promise<void> {
    await createData(this.io, this.engine, 'secret', this.args, this.flags);
  }
}
