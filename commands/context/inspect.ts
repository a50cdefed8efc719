import { stringifyJson } from '../../src/base/json.ts';
import { cut } from '../../src/base/text.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { escapeHtml } from '../../src/format/go/marshal.ts';
import type { Schema } from '../../src/format/go/schema.ts';
import { readContext } from '../../src/lifecycle/contexts.ts';
import { inspectAll, templateFlag } from '../../src/lifecycle/inspect.ts';

const schema: Schema = {
  context: 'Name Metadata:metadata Endpoints:{}endpoint TLSMaterial:{}[]string Storage:storage',
  metadata: 'Description?',
  endpoint: 'Host? SkipTLSVerify:bool',
  storage: 'MetadataPath TLSPath',
};

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: '[CONTEXT] [CONTEXT...]', offline: true, complete: ['contexts'] };

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    const { io, args } = this;
    const store = await io.openContextStore();
    await inspectAll(io, args.length > 0 ? args : [io.chosenContext.name], this.flags.format, async (name) => {
      const { meta, tls } = await readContext(io, name);
      const files = [...tls.keys()].map((file) => cut(file, '/'));
      const TLSMaterial = Object.fromEntries(
        files.map(([endpoint]) => [endpoint, files.filter(([other]) => other === endpoint).map(([, file]) => file)]),
      );
      const folder = (kind: 'meta' | 'tls'): string => (name === 'default' ? '<IN MEMORY>' : store.folder(kind, name));
      const value = {
        Name: meta.Name,
        Metadata: meta.Metadata,
        Endpoints: meta.Endpoints,
        TLSMaterial,
        Storage: { MetadataPath: folder('meta'), TLSPath: folder('tls') },
      };
      return { value, text: escapeHtml(stringifyJson(value)), type: 'context', schema };
    });
  }
}
