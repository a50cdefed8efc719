import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { alignColumns } from '../../src/format/align.ts';

export default class TopCommand extends BerthCommand {
  static syntax: Syntax = {
    args: 'CONTAINER [ps OPTIONS]',
    count: [1, Infinity],
    flagsFirst: true,
    complete: ['running-containers', []],
  };

  async execute(): Promise<void> {
    const { Titles, Processes } = await containers.top(this.engine, this.arg(0), this.args.slice(1).join(' '));
    const lines = [Titles ?? [], ...(Processes ?? [])].map((cells) => `${cells.join('\t')}\n`);
    this.io.stdout.write(alignColumns(lines.join(''), { minWidth: 20, padding: 3 }));
  }
}
