import { onAbort } from '../../../base/concurrency.ts';
import { BerthError, errorCode, messageOf } from '../../../base/errors.ts';
import { limits } from '../../../base/limits.ts';
import { readWhole } from '../../../base/small-file.ts';
import { capitalize, quote } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import { requestTimeout, USER_AGENT } from '../../../cli/open-engine.ts';
import { collect } from '../../../engine/body.ts';
import { DEFAULT_DEADLINE_MS, startDeadline } from '../../../engine/deadline.ts';
import type { TlsSettings } from '../../../engine/endpoint.ts';
import { ConnectionError } from '../../../engine/errors.ts';
import type { Method, Reply } from '../../../engine/transport.ts';
import { formatMilliseconds } from '../../../values/duration.ts';
import { MAX_REDIRECTS, parseWebUrl, showUrl, Web, type WebReply } from '../http/web.ts';
import { RequestThrottle } from './throttle.ts';

export interface RegistryRequest {
  method: Method;
  url: URL;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

/** A response that has been received in full. */
export interface RegistryResponse extends Pick<Reply, 'status' | 'statusText' | 'headers'> {
  /** The final URL, after any redirects. */
  url: URL;
  body: Buffer;
}

export type Exchange = (request: RegistryRequest) => Promise<RegistryResponse>;

/** We tried to use TLS with a server that supports only plain HTTP. */
export class PlainHttpError extends BerthError {}

/** A wait for a busy server is announced if it is at least this long. */
const LONG_WAIT_MS = 10_000;

const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|^UNABLE_TO_(VERIFY_LEAF_SIGNATURE|GET_ISSUER_CERT)/;

interface ExchangeOptions {
  /** Milliseconds. 0 turns the deadline off. */
  timeout?: number;
  /** Aborts the requests, in addition to the command's own signal. */
  signal?: AbortSignal;
}

/**
 * Returns a function that makes single requests. Each has a response size limit, and one deadline that includes
 * retries.
 */
export function openExchange(io: Io, tls: TlsSettings, options: ExchangeOptions = {}): Exchange {
  const { timeout = requestTimeout(io) } = options;
  const web = new Web(io.env, tls);
  const throttles = new Map<string, RequestThrottle>();
  const notify = (message: string): void => io.stderr.line(message);
  return async (request) => {
    const { method, url, body } = request;
    const controller = new AbortController();
    const { signal } = controller;
    const abort = (reason: Error): void => controller.abort(reason);
    const cleanups = [
      ...[io.signal, options.signal].flatMap((source) => (source ? onAbort(source, abort) : [])),
      startDeadline({ method, path: url.pathname, pace: 'quick' }, { host: url.origin, timeout, notify }, abort),
      io.spinner.track(url.host),
    ];
    const attempt = async (): Promise<RegistryResponse> => {
      const headers = { 'user-agent': USER_AGENT, ...request.headers };
      const reply = await web.send(url, { method, headers, body, signal });
      io.debug(`${describe(request)}: ${reply.status}`);
      return { ...reply, url, body: await readBody(reply, request, io.signal) };
    };
    const onWait = (wait: number): void => {
      if (wait >= LONG_WAIT_MS) notify(`${url.host} is busy; trying again in ${formatMilliseconds(wait)}`);
    };
    const throttle = throttles.get(url.origin) ?? new RequestThrottle();
    throttles.set(url.origin, throttle);
    try {
      return await throttle.send(attempt, { endsAt: Date.now() + (timeout || DEFAULT_DEADLINE_MS), signal, onWait });
    } catch (error) {
      throw error instanceof ConnectionError ? reword(error, request) : error;
    } finally {
      for (const cleanup of cleanups) cleanup();
    }
  };
}

/** For a redirect or an error, the status is enough. Its body may be too long, damaged or truncated without harm. */
async function readBody({ status, body }: WebReply, request: RegistryRequest, signal: AbortSignal): Promise<Buffer> {
  if (status < 300) return readWhole(body, `the answer to ${describe(request)}`);
  const { text } = await collect(body, limits.errorBytes).catch(() => ({ text: '' }));
  signal.throwIfAborted();
  return Buffer.from(text);
}

/** Formats a request for error messages: Get "https://host/v2/". */
export function describe({ method, url }: RegistryRequest): string {
  return `${capitalize(method.toLowerCase())} ${quote(showUrl(url))}`;
}

/** Rewords a connection error, because the transport's own messages refer to an engine. */
function reword({ fault, cause }: ConnectionError, request: RegistryRequest): BerthError {
  const reason = errorCode(cause) === 'ENOTFOUND' ? 'no such host' : messageOf(cause);
  if (fault === 'tls' && /wrong version number|packet length too long/.test(reason)) {
    return new PlainHttpError(`${describe(request)}: http: server gave HTTP response to HTTPS client`);
  }
  // OpenSSL puts its reason between error codes and a source location.
  const plainReason = /:SSL routines:[^:]*:([^:]+)/.exec(reason)?.[1] ?? reason;
  const inGoWords = UNKNOWN_AUTHORITY.test(errorCode(cause) ?? '')
    ? ' (x509: certificate signed by unknown authority)'
    : '';
  return new ConnectionError(fault, `${describe(request)}: ${plainReason}${inGoWords}`, cause);
}

/** `exchange` is called again for each address, so that it can decide which credentials that host may receive. */
export async function followRedirects(first: RegistryRequest, exchange: Exchange): Promise<RegistryResponse> {
  let request = first;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await exchange(request);
    const location = response.headers.get('location');
    if (![301, 302, 303, 307, 308].includes(response.status) || !location) return response;
    const url = parseWebUrl(location, request.url);
    if (!url) throw new BerthError(`${describe(request)}: redirected to an address that is not a valid URL`);
    request = { ...request, url };
  }
  throw new BerthError(`${describe(first)}: stopped after ${MAX_REDIRECTS} redirects`);
}
