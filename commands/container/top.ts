import { argument, passedOnArguments } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { alignColumns } from '../../src/format/align.ts';

export default class TopCommand extends BerthCommand {
  static paths = paths('container top', 'top');
  static usage = BerthCommand.Usage({ description: "List a container's processes" });

  container = argument('CONTAINER', { complete: 'running-containers' });
  psOptions = passedOnArguments('[ps OPTIONS]');

  async execute(): Promise<void> {
    const { Titles, Processes } = await containers.top(this.engine, this.container, this.psOptions.join(' '));
    const lines = [Titles ?? [], ...(Processes ?? [])].map((cells) => `${cells.join('\t')}\n`);
    this.io.stdout.write(alignColumns(lines.join(''), { minWidth: 20, padding: 3 }));
  }
}
