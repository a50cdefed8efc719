import { BerthError, withPrefix } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import { defaultEndpoint, storedEndpoint } from '../../cli/choose-endpoint.ts';
import type { Io } from '../../cli/io.ts';
import { openEngineAt } from '../../cli/open-engine.ts';
import { type Endpoint, parseHost } from '../../engine/endpoint.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessRefused } from '../../engine/errors.ts';
import * as images from '../../engine/images.ts';

const HINT = 'Name a context, or an address such as ssh://user@server.';

/** An address without its host or path, as an unset variable leaves it. -H would fill in a local default. */
const INCOMPLETE_ADDRESS = /^(?:(?:unix|npipe):\/\/$|(?:tcp:\/\/)+(?:$|[:/])|:\d*$)/;

/** Creates the client for the value of --to. It does not connect yet. */
export async function openTarget(io: Io, source: Engine, to: string): Promise<Engine> {
  if (to === '') throw new BerthError(`--to is missing or empty. ${HINT}`);
  const endpoint = to.includes(':') ? await addressEndpoint(io, source, to) : await contextEndpoint(io, to);
  if (endpoint.host === source.endpoint.host) {
    const cause = `The source is chosen by: ${io.chosenContext.reason}.`;
    throw new BerthError(`the source and the target are the same engine, ${endpoint.host}. ${cause}`);
  }
  return openEngineAt(io, endpoint);
}

/** The TLS flags and variables apply to the address, as they do to -H, unless the source is already using them. */
async function addressEndpoint(io: Io, source: Engine, address: string): Promise<Endpoint> {
  if (INCOMPLETE_ADDRESS.test(address)) throw new BerthError(`--to ${quote(address)} is incomplete. ${HINT}`);
  // In `--to $UNSET shop:1 shop:2`, the first image looks like a host and a port.
  if (!address.includes('://') && (await unlessRefused(images.document(source, address))))
    throw new BerthError(`--to ${quote(address)} names an image, not an engine. ${HINT}`);
  const sourceUsesTls = io.chosenContext.name === 'default' && source.endpoint.tls !== undefined;
  const { env, config } = io;
  return withPrefix('invalid --to', () => {
    const endpoint = parseHost(address);
    if (sourceUsesTls || endpoint.address.kind !== 'tcp') return endpoint;
    return defaultEndpoint({ globals: { ...io.globals, hosts: [address] }, env, config });
  });
}

async function contextEndpoint(io: Io, name: string): Promise<Endpoint> {
  if (name === 'default') return withPrefix('invalid --to', () => defaultContextEndpoint(io));
  const store = await io.openContextStore();
  if (!store.has(name)) throw new BerthError(`--to ${quote(name)}: there is no such context. ${HINT}`);
  return withPrefix('invalid --to', () => storedEndpoint(store.read(name).Endpoints, store.readTls(name)));
}

/** This is DOCKER_HOST with the TLS variables, or else the local socket. -H and the TLS flags describe the source. */
function defaultContextEndpoint({ globals, env, config }: Io): Endpoint {
  if (!env.DOCKER_HOST) return parseHost('');
  const noTls = { tls: undefined, tlsVerify: undefined, tlsCa: undefined, tlsCert: undefined, tlsKey: undefined };
  return defaultEndpoint({ globals: { ...globals, ...noTls, hosts: [] }, env, config });
}
