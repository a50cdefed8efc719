import type { Environment } from '../base/environment.ts';
import { BerthError, prefixed, withPrefix } from '../base/errors.ts';
import { cut, quote } from '../base/text.ts';
import { BERTH_VERSION, DOCKER_VERSION } from '../base/version.ts';
import { checkEndpoint } from '../engine/check-endpoint.ts';
import type { Endpoint } from '../engine/endpoint.ts';
import { Engine } from '../engine/engine.ts';
import { parseCsv } from '../values/csv.ts';
import { parseTimeLimit } from '../values/duration.ts';
import { defaultEndpoint, storedEndpoint } from './choose-endpoint.ts';
import type { Io } from './io.ts';

const SYSTEM = process.platform === 'win32' ? 'windows' : process.platform;
export const USER_AGENT = `Docker-Client/${DOCKER_VERSION} (${SYSTEM}) berth/${BERTH_VERSION}`;

/** Creates the client for the chosen context. It does not connect yet. */
export async function openEngine(io: Io): Promise<Engine> {
  return openEngineAt(io, await resolveEndpoint(io), io.env.DOCKER_API_VERSION?.replace(/^v/, '') || undefined);
}

/** Creates a client for any endpoint. Without `pinnedVersion`, it negotiates the API version. */
export async function openEngineAt(io: Io, endpoint: Endpoint, pinnedVersion?: string): Promise<Engine> {
  const { env, stderr } = io;
  await checkEndpoint(endpoint).catch((error: unknown) => {
    throw prefixed('Failed to initialize', error);
  });
  const settings = {
    endpoint: await inEnvironment(endpoint, env),
    headers: requestHeaders(io),
    pinnedVersion,
    timeout: requestTimeout(io),
    observer: {
      waiting: (what: string) => io.spinner.track(what),
      notice: (message: string) => stderr.line(message),
      debug: (message: string) => io.debug(message),
    },
  };
  return new Engine(settings, io.signal);
}

/** For a TCP endpoint, environment variables also choose the trusted certificates and the proxy. */
async function inEnvironment(endpoint: Endpoint, env: Environment): Promise<Endpoint> {
  if (endpoint.address.kind !== 'tcp') return endpoint;
  const { withProxy } = await import('../engine/proxy.ts');
  return withProxy({ ...endpoint, tls: endpoint.tls && { ...endpoint.tls, env } }, env);
}

async function resolveEndpoint(io: Io): Promise<Endpoint> {
  const { name } = io.chosenContext;
  try {
    if (name === 'default') return defaultEndpoint(io);
    const store = await io.openContextStore();
    return storedEndpoint(store.read(name).Endpoints, store.readTls(name));
  } catch (error) {
    throw prefixed('Failed to initialize: unable to resolve docker endpoint', error);
  }
}

export function requestTimeout({ globals, env }: Io): number | undefined {
  if (globals.requestTimeout !== undefined || !env.BERTH_REQUEST_TIMEOUT) return globals.requestTimeout;
  try {
    return parseTimeLimit(env.BERTH_REQUEST_TIMEOUT);
  } catch (error) {
    throw prefixed('invalid BERTH_REQUEST_TIMEOUT', error);
  }
}

function headersInVariable(text: string): [string, string][] {
  const source = 'custom headers from DOCKER_CUSTOM_HEADERS environment variable';
  const pairs = withPrefix(
    `Failed to initialize: failed to parse ${source}: value must be formatted as comma-separated key=value pairs`,
    () => parseCsv(text),
  );
  return pairs.map((pair) => {
    const [name, value] = cut(pair, '=');
    if (name.trim() && value !== undefined) return [name, value];
    // Show only the part that is certainly a name, because the rest is often a token.
    const fault = name.trim()
      ? `missing "=" in key=value pair: '${cut(name, ':')[0]}'`
      : 'value contains a key=value pair with an empty key';
    throw new BerthError(`Failed to initialize: failed to set ${source}: ${fault}`);
  });
}

function requestHeaders({ config, env }: Io): Record<string, string> {
  const fromEnvironment = headersInVariable(env.DOCKER_CUSTOM_HEADERS ?? '');
  const custom = fromEnvironment.length > 0 ? fromEnvironment : Object.entries(config.HttpHeaders ?? {});
  const source = fromEnvironment.length > 0 ? 'DOCKER_CUSTOM_HEADERS' : 'HttpHeaders in config.json';
  const headers: Record<string, string> = {};
  for (const [written, value] of custom) {
    const name = written.trim().toLowerCase();
    // Never show the value, because it is often a token.
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[^\t\P{Cc}]/u.test(value)) {
      throw new BerthError(`${source}: ${quote(cut(name, ':')[0])} is not a valid name=value header`);
    }
    headers[name] = Buffer.from(value).toString('latin1');
  }
  return { ...headers, 'user-agent': USER_AGENT };
}
