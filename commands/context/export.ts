import { existsSync } from 'node:fs';
import { BerthError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { argument, optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { validateContextName } from '../../src/config/context-store.ts';
import { packContext } from '../../src/features/contexts/archive.ts';
import { readContext } from '../../src/features/contexts/contexts.ts';
import { saveArchive } from '../../src/verbs/transfer.ts';

export default class ExportCommand extends BerthCommand {
  static paths = paths('context export');
  static usage = BerthCommand.Usage({ description: 'Write a context and its certificates as a tar archive' });
  static offline = true;

  name = argument('CONTEXT', { complete: 'contexts' });
  file = optionalArgument('FILE|-', { complete: 'files' });

  async execute(): Promise<void> {
    const { io } = this;
    if (this.name !== 'default') validateContextName(this.name);
    const { meta, tls } = await readContext(io, this.name);
    const path = this.file ?? `${this.name}.dockercontext`;
    if (path === '') throw new BerthError('open : no such file or directory');
    if (path !== '-' && existsSync(path)) throw new BerthError(`open ${path}: file exists`);
    if (path === '-' && io.stdout.isTerminal)
      throw new BerthError('cowardly refusing to export to a terminal, specify a file path');
    await saveArchive(io, path === '-' ? undefined : path, async () => packContext(meta, tls));
    if (path !== '-') io.stderr.line(`Written file ${quote(path)}`);
  }
}
