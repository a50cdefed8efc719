import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, prefixed } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import { fullName, type Reference } from '../../../values/reference.ts';
import { openExchange } from '../client/exchange.ts';
import { accepted } from '../client/refusal.ts';
import { Registry } from '../client/registry.ts';
import { authFor } from '../logins.ts';
import type { TrustServer } from './server.ts';

/**
 * For a read, the notary program asks for an anonymous token first, and gives up if that is refused. It also does not
 * support password challenges or identity tokens. So notary reads from a relay on loopback, and our registry client
 * fetches each file with the stored login. notary still verifies every signature, and never sees the login.
 */

export interface Relay {
  /** The address that notary is given. Its path is a secret, so that other users of this machine cannot use the relay. */
  url: string;
  /** Why the trust server could not be read, if it could not. */
  failure(): string | undefined;
  close(): void;
}

/** Serves the trust data of one repository. Each request to the trust server has `timeout` milliseconds. */
export async function startRelay(io: Io, server: TrustServer, reference: Reference, timeout: number): Promise<Relay> {
  const repository = fullName(reference);
  const login = await authFor(io, reference.domain);
  const closing = new AbortController();
  const exchange = openExchange(io, server.tls, { timeout, signal: closing.signal });
  const secret = `/${randomBytes(16).toString('hex')}`;
  const root = new URL(`${server.url.pathname.replace(/\/+$/, '')}/v2/`, server.url);
  const folder = `${repository}/_trust/tuf/`;
  let registry: Promise<Registry> | undefined;
  let failure: string | undefined;

  const respond = async (path: string): Promise<{ status: number; body?: Buffer }> => {
    if (path === `${secret}/v2/`) return { status: 200 };
    const prefix = `${secret}/v2/${folder}`;
    const url = path.startsWith(prefix) ? new URL(`${root.href}${folder}${path.slice(prefix.length)}`) : undefined;
    if (!url?.href.startsWith(root.href + folder)) return { status: 404 };
    // This status makes notary use the data that it verified earlier, as docker does when the server is unreachable.
    if (failure) return { status: 503 };
    try {
      registry ??= Registry.at(root, exchange, async () => login);
      const response = await (await registry).send({ method: 'GET', url }, [`repository:${repository}:pull`]);
      return response.status === 404 ? response : accepted(response);
    } catch (error) {
      failure = messageOf(error).trim().replaceAll('\n', ' ');
      return { status: 503 };
    }
  };

  const listener = createServer(async ({ url = '' }, reply) => {
    const { status, body } = await respond(url);
    reply.writeHead(status).end(body);
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw prefixed('cannot open a port on 127.0.0.1 for notary', error);
  });
  return {
    url: `http://127.0.0.1:${(listener.address() as AddressInfo).port}${secret}`,
    failure: () => failure,
    close() {
      closing.abort(new Error('notary has ended'));
      listener.close().closeAllConnections();
    },
  };
}
