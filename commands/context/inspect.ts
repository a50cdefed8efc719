import { stringifyJson } from '../../src/base/json.ts';
import { cut } from '../../src/base/text.ts';
import { optionalArgumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { readContext } from '../../src/features/contexts/contexts.ts';
import { withSortedKeys } from '../../src/features/contexts/key-order.ts';
import { escapeHtml } from '../../src/format/go/marshal.ts';
import { contextSchema } from '../../src/format/schemas/context.ts';
import { inspectAll, templateFlag } from '../../src/verbs/inspect.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('context inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of contexts' });
  static offline = true;

  names = optionalArgumentList('CONTEXT', { complete: 'contexts', shown: '[CONTEXT] [CONTEXT...]' });

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    const { io, names } = this;
    const store = await io.openContextStore();
    await inspectAll(io, names.length > 0 ? names : [io.chosenContext.name], this.flags.format, async (name) => {
      const { meta, tls } = await readContext(io, name);
      const files = [...tls.keys()].map((file) => cut(file, '/'));
      const TLSMaterial = Object.fromEntries(
        files.map(([endpoint]) => [endpoint, files.filter(([other]) => other === endpoint).map(([, file]) => file)]),
      );
      const folder = (kind: 'meta' | 'tls'): string => (name === 'default' ? '<IN MEMORY>' : store.folder(kind, name));
      const value = {
        Name: meta.Name,
        Metadata: withSortedKeys(meta.Metadata),
        Endpoints: withSortedKeys(meta.Endpoints),
        TLSMaterial,
        Storage: { MetadataPath: folder('meta'), TLSPath: folder('tls') },
      };
      return {
        value,
        text: escapeHtml(stringifyJson(value)),
        type: 'context.contextWithTLSListing',
        schema: contextSchema,
        isLocal: true,
      };
    });
  }
}
