import { settleAll } from '../../src/base/concurrency.ts';
import { MAX_API_VERSION } from '../../src/base/version.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as system from '../../src/engine/system.ts';
import {
  clientVersion,
  describeVersions,
  parseVersionFormat,
  renderVersions,
  withEngineComponent,
} from '../../src/features/system/version.ts';
import { type Rendering, templateFlag } from '../../src/verbs/inspect.ts';

export default class VersionCommand extends BerthCommand {
  static paths = paths('version');
  static usage = BerthCommand.Usage({ description: 'Show the versions of this client and of the engine' });

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const template = flags.format ? parseVersionFormat(flags.format) : undefined;
    // The client's part is printed even when the engine cannot be reached.
    const {
      values: [server],
      errors: [failure],
    } = await settleAll([system.version(engine).then(withEngineComponent)]);
    io.signal.throwIfAborted();
    const client = clientVersion(io.chosenContext.name, await engine.apiVersion().catch(() => MAX_API_VERSION));
    const { text, error }: Rendering = template
      ? renderVersions(template, client, server)
      : { text: describeVersions(client, server) };
    io.stdout.write(text);
    if (failure ?? error) throw failure ?? error;
  }
}
