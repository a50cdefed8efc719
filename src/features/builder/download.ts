import { unescape as percentDecode } from 'node:querystring';
import type { Environment } from '../../base/environment.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import { collect } from '../../engine/body.ts';
import { parseHost } from '../../engine/endpoint.ts';
import { ConnectionError } from '../../engine/errors.ts';
import { type Reply, Transport } from '../../engine/transport.ts';

const MAX_REDIRECTS = 10;
/** Of a server's error page. */
const SHOWN_BYTES = 1024;

/** Fetches a context from this machine, as docker does, since the engine may not reach the same hosts. */
export async function download(address: string, env: Environment, signal: AbortSignal): Promise<AsyncIterable<Buffer>> {
  let url = URL.canParse(address) ? new URL(address) : undefined;
  // Without the login and the query, which may be secret.
  const shown = url ? url.origin + url.pathname : 'context';
  const failure = (reason: string): BerthError =>
    new BerthError(`unable to download remote context ${shown}: ${reason}`);
  for (let hops = 0; url && hops <= MAX_REDIRECTS; hops++) {
    const { status, statusText, headers, body }: Reply = await get(url, env, signal).catch((error: Error) => {
      throw error instanceof ConnectionError ? failure(messageOf(error.cause)) : error;
    });
    if (status < 300) return body;
    const location = headers.get('location');
    if (status >= 400 || !location) {
      const { text } = await collect(body, SHOWN_BYTES);
      throw failure(`failed to GET ${shown} with status ${status} ${statusText}: ${text.trim()}`);
    }
    body.cancel();
    url = URL.canParse(location, url.href) ? new URL(location, url) : undefined;
  }
  throw failure(url ? 'too many redirects' : 'the address is not a valid URL');
}

function get(url: URL, env: Environment, signal: AbortSignal): Promise<Reply> {
  const isSecure = url.protocol === 'https:';
  const { address } = parseHost(`tcp://${url.hostname}:${url.port || (isSecure ? 443 : 80)}`);
  const login = url.username && Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString('base64');
  const headers = { host: url.host, ...(login && { authorization: `Basic ${login}` }) };
  const tls = isSecure ? { verify: true, env } : undefined;
  const transport = new Transport({ host: `tcp://${url.host}`, address, tls });
  return transport.send({
    method: 'GET',
    target: url.pathname + url.search,
    label: `GET ${url.pathname}`,
    headers,
    signal,
  });
}
