import { quote } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { validateContextName } from '../../src/config/context-store.ts';
import { contextFlags, readContext, withEndpoint } from '../../src/features/contexts/contexts.ts';

export default class UpdateCommand extends BerthCommand {
  static paths = paths('context update');
  static usage = BerthCommand.Usage({ description: "Change a context's engine or description" });
  static offline = true;

  name = argument('CONTEXT', { complete: 'contexts' });

  flags = options(contextFlags);

  async execute(): Promise<void> {
    const { io, flags, name } = this;
    validateContextName(name);
    const stored = await readContext(io, name);
    const { meta, tls } = flags.docker.length > 0 ? await withEndpoint(io, stored, flags.docker) : stored;
    if (flags.description) meta.Metadata.Description = flags.description;
    await (await io.openContextStore()).write({ ...meta, Name: name }, tls);
    io.stdout.line(name);
    io.stderr.line(`Successfully updated context ${quote(name)}`);
  }
}
