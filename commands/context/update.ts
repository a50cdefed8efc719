import { quote } from '../../src/base/text.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { validateContextName } from '../../src/config/context-store.ts';
import { contextFlags, readContext, withEndpoint } from '../../src/lifecycle/contexts.ts';

export default class UpdateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTEXT', offline: true, complete: ['contexts'] };

  flags = options(contextFlags);

  async execute(): Promise<void> {
    const { io, flags } = this;
    const name = this.arg(0);
    validateContextName(name);
    const stored = await readContext(io, name);
    const { meta, tls } = flags.docker.length > 0 ? await withEndpoint(io, stored, flags.docker) : stored;
    if (flags.description) meta.Metadata.Description = flags.description;
    await (await io.openContextStore()).write(meta, tls);
    io.stdout.line(name);
    io.stderr.line(`Successfully updated context ${quote(name)}`);
  }
}
