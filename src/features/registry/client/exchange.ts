import { onAbort } from '../../../base/concurrency.ts';
import { BerthError, errorCode, messageOf } from '../../../base/errors.ts';
import { readWhole } from '../../../base/small-file.ts';
import { capitalize, quote } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import { requestTimeout, USER_AGENT } from '../../../cli/open-engine.ts';
import { startDeadline } from '../../../engine/deadline.ts';
import type { TlsSettings } from '../../../engine/endpoint.ts';
import { ConnectionError } from '../../../engine/errors.ts';
import type { Method, Reply } from '../../../engine/transport.ts';
import { MAX_REDIRECTS, parseWebUrl, showUrl, Web } from '../../../engine/web.ts';

export interface Question {
  method: Method;
  url: URL;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** A reply that has arrived whole. */
export interface Answer extends Pick<Reply, 'status' | 'statusText' | 'headers'> {
  /** Where it came from, after any redirects. */
  url: URL;
  body: Buffer;
}

export type Exchange = (question: Question) => Promise<Answer>;

/** TLS was spoken to a server that has none. */
export class PlainHttpError extends BerthError {}

/** Makes single requests. Each has a deadline, and a limit on the size of its reply. */
export function openExchange(io: Io, tls: TlsSettings): Exchange {
  const web = new Web(io.env, tls);
  const timeout = requestTimeout(io);
  const notify = (message: string): void => io.stderr.line(message);
  return async (question) => {
    const { method, url, body } = question;
    const controller = new AbortController();
    const abort = (reason: Error): void => controller.abort(reason);
    const cleanups = [
      onAbort(io.signal, abort),
      startDeadline({ method, path: url.pathname, pace: 'quick' }, { host: url.origin, timeout, notify }, abort),
      io.spinner.track(url.host),
    ];
    try {
      const headers = { 'user-agent': USER_AGENT, ...question.headers };
      const reply = await web.send(url, { method, headers, body, signal: controller.signal });
      io.debug(`${describe(question)}: ${reply.status}`);
      return { ...reply, url, body: await readWhole(reply.body, `the answer to ${describe(question)}`) };
    } catch (error) {
      throw error instanceof ConnectionError ? reword(error, question) : error;
    } finally {
      for (const cleanup of cleanups) cleanup();
    }
  };
}

/** A request as errors name it: Get "https://host/v2/". */
export function describe({ method, url }: Question): string {
  return `${capitalize(method.toLowerCase())} ${quote(showUrl(url))}`;
}

/** The transport's own words are about an engine. */
function reword({ fault, cause }: ConnectionError, question: Question): BerthError {
  const reason = errorCode(cause) === 'ENOTFOUND' ? 'no such host' : messageOf(cause);
  if (fault === 'tls' && /wrong version number|packet length too long/.test(reason)) {
    return new PlainHttpError(`${describe(question)}: http: server gave HTTP response to HTTPS client`);
  }
  // OpenSSL puts its reason between codes and the place in its source.
  const plainReason = /:SSL routines:[^:]*:([^:]+)/.exec(reason)?.[1] ?? reason;
  return new ConnectionError(fault, `${describe(question)}: ${plainReason}`, cause);
}

/** `exchange` is asked anew at each address, so it can decide what that host may be told. */
export async function followRedirects(first: Question, exchange: Exchange): Promise<Answer> {
  let question = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const answer = await exchange(question);
    const location = answer.headers.get('location');
    if (![301, 302, 303, 307, 308].includes(answer.status) || !location) return answer;
    const url = parseWebUrl(location, question.url);
    if (!url) throw new BerthError(`${describe(question)}: redirected to an address that is not a valid URL`);
    question = { ...question, url };
  }
  throw new BerthError(`${describe(first)}: stopped after ${MAX_REDIRECTS} redirects`);
}
