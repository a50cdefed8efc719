import { quote } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { validateContextName } from '../../src/config/context-store.ts';
import { updateConfig } from '../../src/config/update-config.ts';
import { readContext, warnIfOverridden } from '../../src/features/contexts/contexts.ts';

export default class UseCommand extends BerthCommand {
  static paths = paths('context use');
  static usage = BerthCommand.Usage({ description: 'Switch to a context' });
  static offline = true;

  name = argument('CONTEXT', { complete: 'contexts' });

  async execute(): Promise<void> {
    const { io, name } = this;
    const wanted = name === 'default' ? undefined : name;
    if (wanted !== undefined) {
      validateContextName(name);
      await readContext(io, name);
    }
    if ((io.config.currentContext || undefined) !== wanted) {
      await updateConfig(io.configDirectory, io.signal, (config) => {
        config.currentContext = wanted;
      });
    }
    io.stdout.line(name);
    io.stderr.line(`Current context is now ${quote(name)}`);
    if (wanted) warnIfOverridden(io, quote(name));
  }
}
