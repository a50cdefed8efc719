import { existsSync } from 'node:fs';
import { packContext } from '../../src/archive/context-archive.ts';
import { BerthError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import { readContext } from '../../src/lifecycle/contexts.ts';
import { saveArchive } from '../../src/lifecycle/transfer.ts';

export default class ExportCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTEXT [FILE|-]', offline: true, complete: ['contexts', 'files'] };

  async execute(): Promise<void> {
    const { io } = this;
    const { meta, tls } = await readContext(io, this.arg(0));
    const path = this.args[1] ?? `${this.arg(0)}.dockercontext`;
    if (path !== '-' && existsSync(path)) throw new BerthError(`open ${path}: file exists`);
    if (path === '-' && io.stdout.isTerminal)
      throw new BerthError('cowardly refusing to export to a terminal, specify a file path');
    await saveArchive(io, path === '-' ? undefined : path, async () => packContext(meta, tls));
    if (path !== '-') io.stderr.line(`Written file ${quote(path)}`);
  }
}
