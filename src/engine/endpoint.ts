import { resolve } from 'node:path';
import type { Environment } from '../base/environment.ts';
import { BerthError, withPrefix } from '../base/errors.ts';
import { cut, quote } from '../base/text.ts';
import { joinHostPort, parseIp } from '../values/ip.ts';
import { splitUrl } from './url.ts';

export interface TlsSettings {
  ca?: Buffer;
  /** Trusted in addition to the system's certificates. */
  extraCa?: Buffer;
  cert?: Buffer;
  key?: Buffer;
  verify: boolean;
  /** Without `ca`, the system's certificates are trusted. Variables in this environment may say where those are. */
  env?: Environment;
}

export type Address =
  | { kind: 'socket'; path: string }
  | { kind: 'tcp'; hostname: string; port: number; basePath: string }
  | { kind: 'ssh'; hostname: string; user?: string; port?: string; socketPath?: string };

export interface ProxyServer {
  kind: 'http' | 'socks';
  hostname: string;
  port: number;
  tls?: TlsSettings;
  login?: { user: string; password: string };
}

export interface Endpoint {
  /** The address in full, as messages show it: "tcp://localhost:2375". */
  host: string;
  address: Address;
  tls?: TlsSettings;
  proxy?: ProxyServer;
}

/** Returns the proxy if it forwards individual requests. With TLS or SOCKS, a proxy only provides a tunnel. */
export function forwardingProxy({ proxy, tls }: Endpoint): ProxyServer | undefined {
  return proxy?.kind === 'http' && !tls ? proxy : undefined;
}

export function proxyHeaders({ login }: ProxyServer): Record<string, string> {
  if (!login) return {};
  return { 'proxy-authorization': `Basic ${Buffer.from(`${login.user}:${login.password}`).toString('base64')}` };
}

const DEFAULT_SOCKET = '/var/run/docker.sock';
const DEFAULT_PIPE = '//./pipe/docker_engine';

/** Parses the value of -H or DOCKER_HOST, and fills in defaults for the missing parts. */
export function parseHost(text: string, usesTls = false): Endpoint {
  const host = text.trim();
  if (host === '') {
    if (usesTls) return parseTcp('localhost:2376');
    return parseHost(process.platform === 'win32' ? 'npipe://' : 'unix://');
  }
  const [scheme, afterScheme] = cut(host, '://');
  if (afterScheme === undefined) return parseTcp(host);
  // A script may add the scheme to an address that already has one.
  const rest = afterScheme.startsWith(`${scheme}://`) ? afterScheme.slice(`${scheme}://`.length) : afterScheme;
  if (scheme === 'ssh')
    return { host, address: withPrefix('ssh host connection is not valid: invalid SSH URL', () => parseSsh(host)) };
  if (!['tcp', 'unix', 'npipe'].includes(scheme)) throw new BerthError(`invalid bind address format: ${host}`);
  if (rest.includes('://')) throw new BerthError(`invalid proto, expected ${scheme}: ${rest}`);
  if (scheme === 'tcp') return parseTcp(rest);
  const path = rest || (scheme === 'unix' ? DEFAULT_SOCKET : DEFAULT_PIPE);
  const nativePath = scheme === 'npipe' ? path.replaceAll('/', '\\') : /^\d+$/.test(path) ? resolve(path) : path;
  return { host: `${scheme}://${path}`, address: { kind: 'socket', path: nativePath } };
}

function parseTcp(text: string): Endpoint {
  const shown = quote(`tcp://${text.replace(/^.*@/s, '')}`);
  const isBareIpv6 = /^[\da-f]*:[\da-f]*:[\da-f:]*$/i.test(text) && (/:\d*$/.test(text) || parseIp(text) !== undefined);
  const url = withPrefix(`parse ${shown}`, () => splitUrl(isBareIpv6 ? `tcp://[${text}]` : `tcp://${text}`));
  const [hostname, port] = [url.hostname || 'localhost', Number(url.port || 2375)];
  const lacksBrackets = !isBareIpv6 && hostname.includes(':') && !text.includes('[');
  if (lacksBrackets || port > 65535) throw new BerthError(`invalid bind address format: ${text}`);
  return {
    host: `tcp://${joinHostPort(hostname, port)}${url.path}`,
    address: { kind: 'tcp', hostname, port, basePath: url.path.replace(/\/$/, '') },
  };
}

/**
 * Older ssh releases insert the host and user names into ProxyCommand's shell unquoted. A Windows account name may
 * contain a space or end in "$", so those are allowed.
 */
const UNSAFE_HOST = /^-|[\s'"`$;&<>|(){}\p{Cc}]/u;
const UNSAFE_USER = /(^|\s)-|\$(?!$)|\\$|['"`;&<>|(){}\p{Cc}]/u;

function parseSsh(host: string): Address {
  const refuse = (fault: string): never => {
    throw new BerthError(fault);
  };
  const { user, hasPassword, hostname, port, path, query, fragment } = splitUrl(host);
  if (hasPassword) refuse('plain-text password is not supported');
  if (!hostname) refuse('hostname is empty');
  if (query) refuse(`query parameters are not allowed: ${quote(query)}`);
  if (fragment) refuse(`fragments are not allowed: ${quote(fragment)}`);
  const unsafe = UNSAFE_HOST.test(hostname) ? hostname : user && UNSAFE_USER.test(user) && user;
  if (unsafe) refuse(`${quote(unsafe)} is not a host or user name`);
  if (path.includes('\0')) refuse('the socket path contains a NUL byte');
  return { kind: 'ssh', hostname, user, port: port || undefined, socketPath: /[^/]/.test(path) ? path : undefined };
}
