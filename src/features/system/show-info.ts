import { BerthError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import { findPlugins } from '../../cli/plugins/discover.ts';
import { HUB_SERVER } from '../../config/credentials.ts';
import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import * as system from '../../engine/system.ts';
import type { Info } from '../../engine/types/system.ts';
import { typedValue } from '../../format/go/schema.ts';
import { type Field, Struct } from '../../format/go/values.ts';
import { systemSchema } from '../../format/schemas/system.ts';
import { renderOutline } from '../../listings/outline.ts';
import { parseFormat, tryRendering } from '../../verbs/inspect.ts';
import { throwTogether } from '../../verbs/targets.ts';
import { credentialsOf } from '../registry/logins.ts';
import { type ClientInfo, describeClient, describeServer } from './info.ts';
import { clientVersion } from './version.ts';

/** The client's part is shown even when the engine fails. */
interface Server {
  info?: Info;
  /** An error response from the engine, which is shown as part of the information. */
  refusal?: string;
  failure?: unknown;
}

async function askServer(engine: Engine): Promise<Server> {
  try {
    return { info: await system.info(engine) };
  } catch (failure) {
    return failure instanceof EngineError ? { refusal: failure.message } : { failure };
  }
}

async function askClient(io: Io): Promise<ClientInfo> {
  return { Debug: io.globals.debug, ...clientVersion(io.chosenContext.name), Plugins: await findPlugins(io) };
}

export async function showInfo(io: Io, engine: Engine): Promise<void> {
  const [client, { info, refusal, failure }] = await Promise.all([askClient(io), askServer(engine)]);
  io.signal.throwIfAborted();
  // If a credential helper fails, only the line with the user name is omitted.
  const login =
    info &&
    (await credentialsOf(io)
      .get(HUB_SERVER)
      .catch(() => undefined));
  io.stdout.write(
    renderOutline([describeClient(client), '\nServer:', info && renderOutline(describeServer(info, login?.username))]),
  );
  for (const { Path, Err } of client.Plugins) if (Err) io.stderr.warn(`Plugin ${quote(Path)} is not valid: ${Err}`);
  for (const warning of info?.Warnings ?? []) io.stderr.line(warning);
  if (refusal) throw new BerthError(`ERROR: ${refusal}\nerrors pretty printing info`);
  if (failure) throw failure;
}

/**
 * Querying the plugins is slow, and a template about the client needs no engine. So the template first runs on the data
 * that we have, and runs again each time it turns out to need another part.
 */
export async function showInfoAs(io: Io, engine: Engine, format: string): Promise<void> {
  const template = parseFormat(format);
  let server: Server | undefined;
  let client: ClientInfo | undefined;
  for (;;) {
    const read = new Set<string>();
    const { text, error } = tryRendering(template, infoValue(server, client, read));
    if (!server && (read.has('Info') || read.has('ServerErrors'))) server = await askServer(engine);
    else if (!client && read.has('ClientInfo')) client = await askClient(io);
    else {
      io.signal.throwIfAborted();
      if (server?.refusal) io.stderr.line(server.refusal);
      io.stdout.line(text);
      return throwTogether([server?.failure, error].filter(Boolean));
    }
  }
}

/** Adds the name of each field that the template reads to `read`. All of the engine's fields are inside "Info". */
function infoValue(server: Server | undefined, ClientInfo: ClientInfo | undefined, read: Set<string>): Struct {
  const json = { ...server?.info, ServerErrors: server?.refusal, ClientInfo };
  const { type, fields } = typedValue(json, 'system.dockerInfo', systemSchema) as Struct;
  const noting = (field: Field): Field => ({
    ...field,
    get: () => {
      read.add(field.name);
      return field.get();
    },
  });
  return new Struct(type, fields.map(noting));
}
