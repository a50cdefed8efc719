import { unpackContext } from '../../src/archive/context-archive.ts';
import { quote } from '../../src/base/text.ts';
import { readSmallFile } from '../../src/base/text-file.ts';
import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import { addContext } from '../../src/lifecycle/contexts.ts';

export default class ImportCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTEXT FILE|-', offline: true, complete: [[], 'files'] };

  async execute(): Promise<void> {
    const { io } = this;
    await addContext(io, this.arg(0), async () =>
      unpackContext(this.arg(1) === '-' ? await io.stdin.readAll() : readSmallFile(this.arg(1))),
    );
    io.stderr.line(`Successfully imported context ${quote(this.arg(0))}`);
  }
}
