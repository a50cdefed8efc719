import { onAbort } from '../../base/concurrency.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import { requestTimeout } from '../../cli/open-engine.ts';
import { collect } from '../../engine/body.ts';
import { startDeadline } from '../../engine/deadline.ts';
import { ConnectionError } from '../../engine/errors.ts';
import { MAX_REDIRECTS, parseWebUrl, showUrl, Web, type WebReply } from '../registry/http/web.ts';

/** How much of a server's error page is shown. */
const SHOWN_BYTES = 1024;

/** Downloads a context on this machine, as docker does, because the engine may not be able to reach the same hosts. */
export async function download(io: Io, address: string): Promise<AsyncIterable<Buffer>> {
  const web = new Web(io.env);
  let url = parseWebUrl(address);
  const shown = url ? showUrl(url) : 'context';
  const failure = (reason: string): BerthError =>
    new BerthError(`unable to download remote context ${shown}: ${reason}`);
  for (let hops = 0; url && hops <= MAX_REDIRECTS; hops++) {
    const { status, statusText, headers, body, cancel }: WebReply = await get(io, web, url, failure);
    if (status < 300) return body;
    const location = headers.get('location');
    if (status >= 400 || !location) {
      // Report the status even if the error page cannot be read.
      const { text } = await collect(body, SHOWN_BYTES).catch(() => ({ text: '' }));
      io.signal.throwIfAborted();
      throw failure(`failed to GET ${shown} with status ${status} ${statusText}: ${text.trim()}`);
    }
    cancel();
    url = parseWebUrl(location, url);
  }
  throw failure(url ? 'too many redirects' : 'the address is not a valid URL');
}

/**
 * The deadline applies to each wait for the server, not to the whole download. It does not run while the reader of
 * the body is busy, so a slow engine is not blamed on the server.
 */
async function get(io: Io, web: Web, url: URL, failure: (reason: string) => BerthError): Promise<WebReply> {
  const controller = new AbortController();
  const abort = (reason: Error): void => controller.abort(reason);
  onAbort(io.signal, abort);
  const settings = { host: url.origin, timeout: requestTimeout(io), notify: (line: string) => io.stderr.line(line) };
  const waitFor = async <T>(step: Promise<T>, awaiting?: string): Promise<T> => {
    const stop = startDeadline({ method: 'GET', path: url.pathname, pace: 'quick', awaiting }, settings, abort);
    try {
      return await step;
    } catch (error) {
      io.signal.throwIfAborted();
      throw failure(messageOf(error instanceof ConnectionError ? error.cause : error));
    } finally {
      stop();
    }
  };
  const reply = await waitFor(web.send(url, { method: 'GET', headers: {}, signal: controller.signal }));
  async function* body(): AsyncGenerator<Buffer> {
    const chunks = reply.body[Symbol.asyncIterator]();
    try {
      for (;;) {
        const { done, value } = await waitFor(chunks.next(), 'more data');
        if (done) return;
        yield value;
      }
    } finally {
      reply.cancel();
    }
  }
  return { ...reply, body: body() };
}
