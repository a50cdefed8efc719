import { quote } from '../../src/base/text.ts';
import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import { validateContextName } from '../../src/config/context-store.ts';
import { readConfigForWriting, updateConfig } from '../../src/config/update-config.ts';
import { readContext, warnIfOverridden } from '../../src/lifecycle/contexts.ts';

export default class UseCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTEXT', offline: true, complete: ['contexts'] };

  async execute(): Promise<void> {
    const { io } = this;
    const name = this.arg(0);
    const wanted = name === 'default' ? undefined : name;
    if (wanted !== undefined) {
      validateContextName(name);
      await readContext(io, name);
    }
    if ((readConfigForWriting(io.configDirectory).currentContext || undefined) !== wanted) {
      await updateConfig(io.configDirectory, io.signal, (config) => {
        config.currentContext = wanted;
      });
    }
    io.stdout.line(name);
    io.stderr.line(`Current context is now ${quote(name)}`);
    if (wanted) warnIfOverridden(io);
  }
}
