import { awaitedLater } from '../../src/base/concurrency.ts';
import { quote } from '../../src/base/text.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { findPlugins, type Plugin } from '../../src/cli/plugins/discover.ts';
import { HUB_SERVER } from '../../src/config/credentials.ts';
import * as system from '../../src/engine/system.ts';
import { credentialsOf } from '../../src/features/registry/logins.ts';
import { describeServer } from '../../src/features/system/info.ts';
import { CLIENT_FIELDS, type ClientVersion, clientVersion } from '../../src/features/system/version.ts';
import { type Schema, typedValue } from '../../src/format/go/schema.ts';
import { systemSchema } from '../../src/format/schemas/system.ts';
import { ifSet, type Outline, renderOutline, section } from '../../src/listings/outline.ts';
import { parseFormat, printRendered, templateFlag } from '../../src/verbs/inspect.ts';

const schema: Schema = {
  ...systemSchema,
  plugin: 'SchemaVersion? Vendor? Version? ShortDescription? URL? Name? Path? Err? ShadowedPaths?:[]string',
  client: `Debug:bool ${CLIENT_FIELDS} Plugins:[]plugin Warnings:[]string`,
  info: '...system.Info ServerErrors?:[]string UserName/- ClientInfo?:*client ClientErrors?:[]string',
};

export default class InfoCommand extends BerthCommand {
  static paths = paths('system info', 'info');
  static usage = BerthCommand.Usage({ description: 'Show information about the engine and this client' });

  flags = options({ format: templateFlag });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const template = flags.format ? parseFormat(flags.format) : undefined;
    // Asking each plugin about itself is slow, and most templates are about the engine.
    const showsClient = !flags.format || /ClientInfo|json$|[\s({]\.[\s)}|]|\$[\s)}|]/.test(flags.format);
    const asked = awaitedLater(system.info(engine));
    const Plugins = showsClient ? await findPlugins(io) : [];
    const info = await asked.catch(() => undefined);
    io.signal.throwIfAborted();
    const ClientInfo = { Debug: io.globals.debug, ...clientVersion(io.chosenContext.name), Plugins };
    const UserName =
      info && !template
        ? (
            await credentialsOf(io)
              .get(HUB_SERVER)
              .catch(() => undefined)
          )?.username
        : undefined;
    try {
      if (template) printRendered(io, template, typedValue({ ...info, ClientInfo }, 'info', schema));
      else
        io.stdout.write(
          renderOutline([
            describeClient(ClientInfo),
            '\nServer:',
            info && `${renderOutline(describeServer(info, UserName))}`,
          ]),
        );
    } finally {
      await asked;
    }
    if (template) return;
    for (const { Path, Err } of Plugins) if (Err) io.stderr.line(`WARNING: Plugin ${quote(Path)} is not valid: ${Err}`);
    for (const warning of info?.Warnings ?? []) io.stderr.line(warning);
  }
}

function describeClient({
  Version,
  Context,
  Debug,
  Plugins,
}: ClientVersion & { Debug: boolean; Plugins: Plugin[] }): Outline {
  const describePlugin = ({ Name, ShortDescription = '', Vendor, Version, Path, Err }: Plugin): Outline =>
    !Err && [`  ${Name}: ${ShortDescription} (${Vendor})`, ifSet('    Version:  ', Version), `    Path:     ${Path}`];
  return [
    'Client:',
    ` Version:    ${Version}`,
    ` Context:    ${Context}`,
    ` Debug Mode: ${Debug}`,
    section(' Plugins:', Plugins.map(describePlugin)),
  ];
}
