import { BerthError } from '../../src/base/errors.ts';
import { quote } from '../../src/base/text.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import {
  addContext,
  contextFlags,
  DEFAULT_DESCRIPTION,
  readContext,
  withEndpoint,
} from '../../src/features/contexts/contexts.ts';
import { flag } from '../../src/flags/flag.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('context create');
  static usage = BerthCommand.Usage({
    description: 'Create a context for an engine',
    examples: [['Reach an engine over ssh', '$0 context create prod --docker host=ssh://me@prod.example.com']],
  });
  static offline = true;

  name = argument('CONTEXT');

  flags = options({
    ...contextFlags,
    from: flag.string('--from', 'Existing context to copy', {
      complete: 'contexts',
      defaultText: 'the current context',
    }),
  });

  async execute(): Promise<void> {
    const { io } = this;
    const { description, docker, from } = this.flags;
    await addContext(io, this.name, async () => {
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
    io.stderr.line(`Successfully created context ${quote(this.name)}`);
  }
}
