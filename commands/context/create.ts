import { BerthError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { flag } from '../../src/flags/flag.ts';
import {
  addContext,
  contextFlags,
  DEFAULT_DESCRIPTION,
  readContext,
  withEndpoint,
} from '../../src/lifecycle/contexts.ts';

export default class CreateCommand extends BerthCommand {
  static syntax: Syntax = {
    args: 'CONTEXT',
    offline: true,
    examples: ['context create prod --docker host=ssh://me@prod.example.com'],
  };

  flags = options({
    ...contextFlags,
    from: flag.string('--from', 'Copy this context (default the current one)', { complete: 'contexts' }),
  });

  async execute(): Promise<void> {
    const { io } = this;
    const { description, docker, from } = this.flags;
    await addContext(io, this.arg(0), async () => {
      if (from && docker.length > 0) throw new BerthError('cannot use --docker flag when --from is set');
      const blank = { meta: { Name: '', Metadata: {}, Endpoints: {} }, tls: new Map() };
      const made =
        docker.length > 0
          ? await withEndpoint(io, blank, docker)
          : await readContext(io, from || io.chosenContext.name);
      const inherited = made.meta.Name === 'default' ? DEFAULT_DESCRIPTION : made.meta.Metadata.Description;
      made.meta.Metadata.Description = description || inherited;
      return made;
    });
    io.stderr.line(`Successfully created context ${quote(this.arg(0))}`);
  }
}
