import { BerthError, errorCode, Interrupted, messageOf } from '../base/errors.ts';
import type { Endpoint } from './endpoint.ts';

/** An error response from the engine. */
export class EngineError extends BerthError {
  constructor(
    readonly status: number,
    /** The engine's message, without our prefix. */
    readonly reason: string,
  ) {
    super(`Error response from daemon: ${reason}`);
  }
}

export function isNotFound(error: unknown): error is EngineError {
  return error instanceof EngineError && error.status === 404;
}

export function isNameConflict(error: unknown): error is EngineError {
  return error instanceof EngineError && /already in use/.test(error.reason);
}

/** Turns "no such object" into undefined. */
export async function unlessMissing<T>(call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (isNotFound(error)) return undefined;
    throw error;
  }
}

/** Turns any error response from the engine into undefined. A connection failure is still thrown. */
export function unlessRefused<T>(call: Promise<T>): Promise<T | undefined> {
  return call.catch((error: unknown) => (isRefusal(error) ? undefined : Promise.reject(error)));
}

/** Whether the engine itself rejected the call. 502 and 504 come from a proxy that could not reach it. */
export function isRefusal(error: unknown): error is EngineError {
  return error instanceof EngineError && error.status !== 502 && error.status !== 504;
}

export type ConnectionFault = 'missing' | 'refused' | 'permission' | 'tls' | 'lost' | 'other';

/** The response did not arrive, or arrived only in part. */
export class ConnectionError extends BerthError {
  constructor(
    readonly fault: ConnectionFault,
    message: string,
    cause?: unknown,
  ) {
    super(message, { cause });
  }
}

/** Whether a call was cut off by a signal or a failed connection, so that its error says nothing about its subject. */
export function isCutOff(error: unknown): boolean {
  return error instanceof Interrupted || error instanceof ConnectionError;
}

/** A call's deadline passed. */
export class DeadlineError extends BerthError {}

/** A proxy returned a web page which says that it cannot reach the engine. */
export class GatewayError extends BerthError {}

const TLS_CODE = /^ERR_(SSL|TLS|OSSL)|CERT|^UNABLE_TO_|^EPROTO$/;

/** Explains a connection failure. `call` is set if the connection had already been established. */
export function explainConnectionFailure(error: unknown, { host, tls }: Endpoint, call?: string): BerthError {
  if (error instanceof BerthError) return error;
  const code = errorCode(error) ?? '';
  const explained = (fault: ConnectionFault, message: string): BerthError => new ConnectionError(fault, message, error);
  if (TLS_CODE.test(code) || (tls && !call && code === 'ECONNRESET')) {
    const reason = (error as { reason?: string }).reason ?? (error as Error).message;
    const advice = /alert/.test(reason) ? '; the engine probably requires a client certificate that it trusts' : '';
    return explained('tls', `error during connect: TLS with ${host} failed: ${reason}${advice}`);
  }
  if (call && (error as Error).name === 'HTTPParserError') {
    return explained('other', `malformed reply from ${host} to ${call}: ${messageOf(error)}`);
  }
  if (call) {
    return explained('lost', `unexpected EOF: the connection to ${host} was lost during ${call} (${messageOf(error)})`);
  }
  if (code === 'EACCES' || code === 'EPERM') {
    return explained('permission', `permission denied while trying to connect to the Docker daemon socket at ${host}`);
  }
  if (['ENOENT', 'ENOTDIR', 'ECONNREFUSED', 'ENOTSOCK'].includes(code)) {
    const message = `Cannot connect to the Docker daemon at ${host}. Is the docker daemon running?`;
    return explained(code === 'ECONNREFUSED' ? 'refused' : 'missing', message);
  }
  return explained('other', `error during connect: ${host}: ${messageOf(error)}`);
}

/** Parses the body of a failed call, which is either the engine's JSON or something that a proxy sent. */
export function errorFromReply(status: number, statusText: string, body: string, route: string): BerthError {
  let reason: unknown = body.trim();
  try {
    reason = JSON.parse(body).message ?? reason;
  } catch {
    if (/^\s*</.test(body)) {
      const words = body.replace(/<(style|script)\b.*?<\/\1>|<[^<>]*>/gis, ' ').replace(/\s+/g, ' ');
      const message = `Error response from daemon: HTTP ${status}, a web page: ${words.trim().slice(0, 300)}`;
      return status >= 502 && status <= 504 ? new GatewayError(message) : new BerthError(message);
    }
  }
  if (/HTTP request to an HTTPS server/.test(body)) {
    return new ConnectionError('tls', `Error response from daemon: ${reason} Use --tlsverify or DOCKER_TLS_VERIFY=1.`);
  }
  return new EngineError(
    status,
    String(reason).trim() || `request returned ${status} ${statusText} for API route ${route}`,
  );
}
