import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { showInfo, showInfoAs } from '../../src/features/system/show-info.ts';
import { templateFlag } from '../../src/verbs/inspect.ts';

export default class InfoCommand extends BerthCommand {
  static paths = paths('system info', 'info');
  static usage = BerthCommand.Usage({ description: 'Show information about the engine and this client' });

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    await (flags.format ? showInfoAs(io, engine, flags.format) : showInfo(io, engine));
  }
}
