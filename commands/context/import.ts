import { readSmallFile } from '../../src/base/small-file.ts';
import { quote } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import { unpackContext } from '../../src/features/contexts/archive.ts';
import { addContext } from '../../src/features/contexts/contexts.ts';

export default class ImportCommand extends BerthCommand {
  static paths = paths('context import');
  static usage = BerthCommand.Usage({ description: 'Create a context from a tar or zip archive' });
  static offline = true;

  name = argument('CONTEXT');
  file = argument('FILE|-', { complete: 'files' });

  async execute(): Promise<void> {
    const { io } = this;
    await addContext(io, this.name, async () =>
      unpackContext(this.file === '-' ? await io.stdin.readAll() : readSmallFile(this.file)),
    );
    io.stderr.line(`Successfully imported context ${quote(this.name)}`);
  }
}
