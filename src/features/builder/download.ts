import { unescape as percentDecode } from 'node:querystring';
import type { Environment } from '../../base/environment.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import { collect } from '../../engine/body.ts';
import { ConnectionError } from '../../engine/errors.ts';
import type { Reply } from '../../engine/transport.ts';
import { MAX_REDIRECTS, parseWebUrl, showUrl, Web } from '../../engine/web.ts';

/** Of a server's error page. */
const SHOWN_BYTES = 1024;

/** Fetches a context from this machine, as docker does, since the engine may not reach the same hosts. */
export async function download(address: string, env: Environment, signal: AbortSignal): Promise<AsyncIterable<Buffer>> {
  const web = new Web(env);
  let url = parseWebUrl(address);
  const shown = url ? showUrl(url) : 'context';
  const failure = (reason: string): BerthError =>
    new BerthError(`unable to download remote context ${shown}: ${reason}`);
  for (let hops = 0; url && hops <= MAX_REDIRECTS; hops++) {
    const { status, statusText, headers, body }: Reply = await get(web, url, signal).catch((error: Error) => {
      throw error instanceof ConnectionError ? failure(messageOf(error.cause)) : error;
    });
    if (status < 300) return body;
    const location = headers.get('location');
    if (status >= 400 || !location) {
      const { text } = await collect(body, SHOWN_BYTES);
      throw failure(`failed to GET ${shown} with status ${status} ${statusText}: ${text.trim()}`);
    }
    body.cancel();
    url = parseWebUrl(location, url);
  }
  throw failure(url ? 'too many redirects' : 'the address is not a valid URL');
}

function get(web: Web, url: URL, signal: AbortSignal): Promise<Reply> {
  const login = url.username && Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString('base64');
  return web.send(url, { method: 'GET', headers: login ? { authorization: `Basic ${login}` } : {}, signal });
}
