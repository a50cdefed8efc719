import { unescape as percentDecode } from 'node:querystring';
import { gunzipped } from '../../../archive/gzip.ts';
import type { Environment } from '../../../base/environment.ts';
import { BerthError, messageOf } from '../../../base/errors.ts';
import { limits } from '../../../base/limits.ts';
import { type Endpoint, parseHost, type TlsSettings } from '../../../engine/endpoint.ts';
import { ConnectionError } from '../../../engine/errors.ts';
import { withProxy } from '../../../engine/proxy.ts';
import { type HttpRequest, type Reply, Transport } from '../../../engine/transport.ts';
import { NormalizingSocket } from './normalize.ts';

export const MAX_REDIRECTS = 10;

/** URL escapes some characters of a query, such as quotes. That would break a signature that covers the exact text. */
const writtenQueries = new WeakMap<URL, { written: string; parsed: string }>();

export interface WebRequest extends Pick<HttpRequest, 'method' | 'headers' | 'signal'> {
  body?: string | Uint8Array;
}

export interface WebReply extends Pick<Reply, 'status' | 'statusText' | 'headers'> {
  /** Already decompressed, if the server compressed it for the transfer. */
  body: AsyncIterable<Buffer>;
  /** Closes the connection, unless the whole response has arrived. */
  cancel(): void;
}

/**
 * An HTTP client for servers other than the engine. It accepts the same responses as Go's, and does not follow
 * redirects.
 */
export class Web {
  /** Keyed by origin. */
  private readonly transports = new Map<string, Transport>();

  constructor(
    private readonly env: Environment,
    private readonly tls?: TlsSettings,
  ) {}

  async send(url: URL, request: WebRequest): Promise<WebReply> {
    const complete = {
      ...request,
      target: url.pathname + queryOf(url),
      label: `${request.method} ${url.pathname}`,
      headers: { 'accept-encoding': 'gzip', ...loginHeader(url), ...request.headers, host: url.host },
    };
    // A write must not be sent twice, so it never reuses a connection, which the server may have closed.
    const reply = await (request.method === 'GET' ? this.read(url, complete) : this.sendAlone(url, complete));
    const isCompressed = reply.headers.get('content-encoding')?.toLowerCase() === 'gzip';
    return { ...reply, body: isCompressed ? decompressed(reply.body) : reply.body, cancel: () => reply.body.cancel() };
  }

  /** A server may close an idle connection just as we reuse it. The read is then repeated on a new connection. */
  private async read(url: URL, request: HttpRequest): Promise<Reply> {
    const transport = this.transports.get(url.origin) ?? this.newTransport(url);
    this.transports.set(url.origin, transport);
    if (!transport.hasIdleConnection) return transport.send(request);
    try {
      const reply = await transport.send(request);
      // Some servers announce with this status that they are closing an idle connection.
      if (reply.status !== 408) return reply;
      reply.body.cancel();
    } catch (error) {
      if (!(error instanceof ConnectionError) || request.signal.aborted) throw error;
    }
    return this.sendAlone(url, request);
  }

  /** Uses a new connection for this request only. */
  private sendAlone(url: URL, request: HttpRequest): Promise<Reply> {
    return this.newTransport(url).send({ ...request, headers: { ...request.headers, connection: 'close' } });
  }

  private newTransport(url: URL): Transport {
    return new Transport(endpointOf(url, this.env, this.tls), {
      wrapSocket: (socket) => new NormalizingSocket(socket),
      maxHeadBytes: limits.webHeadBytes,
    });
  }
}

function loginHeader({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { authorization: `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString('base64')}` };
}

async function* decompressed(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* gunzipped(body);
  } catch (error) {
    if (error instanceof BerthError) throw error;
    const cause = new Error(`the reply is marked as gzip, but cannot be decompressed: ${messageOf(error)}`);
    throw new ConnectionError('other', cause.message, cause);
  }
}

export function endpointOf(url: URL, env: Environment, tls: TlsSettings = { verify: true }): Endpoint {
  const isSecure = url.protocol === 'https:';
  const { address } = parseHost(`tcp://${url.hostname}:${url.port || (isSecure ? 443 : 80)}`);
  return withProxy({ host: `tcp://${url.host}`, address, tls: isSecure ? { ...tls, env } : undefined }, env);
}

/** Returns undefined unless the text is an http or https URL. */
export function parseWebUrl(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  const written = /^[^?#]*(\?[!"$-~]*)(#|$)/.exec(text)?.[1];
  if (written) writtenQueries.set(url, { written, parsed: url.search });
  return url;
}

/** The query as it was written, unless it has been edited since. */
function queryOf(url: URL): string {
  const query = writtenQueries.get(url);
  return query?.parsed === url.search ? query.written : url.search;
}

/** Formats a URL without its login and query, which may be secret. */
export function showUrl({ origin, pathname }: URL): string {
  return origin + pathname;
}
