import { MAX_API_VERSION } from '../../src/base/version.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as system from '../../src/engine/system.ts';
import {
  CLIENT_FIELDS,
  clientVersion,
  describeVersions,
  withEngineComponent,
} from '../../src/features/system/version.ts';
import { type Schema, typedValue } from '../../src/format/go/schema.ts';
import { systemSchema } from '../../src/format/schemas/system.ts';
import { parseFormat, printRendered, templateFlag } from '../../src/verbs/inspect.ts';

const schema: Schema = { ...systemSchema, client: CLIENT_FIELDS, versions: 'Client:client Server:*types.Version' };

export default class VersionCommand extends BerthCommand {
  static paths = paths('version');
  static usage = BerthCommand.Usage({ description: 'Show the versions of this client and of the engine' });

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const template = flags.format ? parseFormat(flags.format) : undefined;
    // The client's part is printed even when the engine cannot be reached.
    const asked = system.version(engine).then(withEngineComponent);
    const Server = await asked.catch(() => undefined);
    io.signal.throwIfAborted();
    const Client = clientVersion(io.chosenContext.name, await engine.apiVersion().catch(() => MAX_API_VERSION));
    try {
      if (template) printRendered(io, template, typedValue({ Client, Server }, 'versions', schema));
      else io.stdout.write(describeVersions(Client, Server));
    } finally {
      await asked;
    }
  }
}
