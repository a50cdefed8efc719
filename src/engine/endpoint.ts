import { resolve } from 'node:path';
import { BerthError } from '../base/errors.ts';
import { cut, quote } from '../base/text.ts';

export interface TlsSettings {
  ca?: Buffer;
  cert?: Buffer;
  key?: Buffer;
  verify: boolean;
}

export type Address =
  | { kind: 'socket'; path: string }
  | { kind: 'tcp'; hostname: string; port: number; basePath: string }
  | { kind: 'ssh'; hostname: string; user?: string; port?: string; socketPath?: string };

export interface Endpoint {
  /** The address in full, as messages show it: "tcp://localhost:2375". */
  host: string;
  address: Address;
  tls?: TlsSettings;
}

const DEFAULT_SOCKET = '/var/run/docker.sock';
const DEFAULT_PIPE = '//./pipe/docker_engine';

/** Reads the value of -H or DOCKER_HOST, filling in what it leaves out. */
export function parseHost(text: string, usesTls = false): Endpoint {
  const host = text.trim();
  if (host === '') {
    if (usesTls) return parseTcp('localhost:2376');
    return parseHost(process.platform === 'win32' ? 'npipe://' : 'unix://');
  }
  const [scheme, rest] = cut(host, '://');
  if (rest === undefined) return parseTcp(host);
  if (scheme === 'tcp') return parseTcp(rest);
  if (scheme === 'ssh') return { host, address: parseSsh(host) };
  if (scheme !== 'unix' && scheme !== 'npipe') throw new BerthError(`invalid bind address format: ${host}`);
  if (rest.includes('://')) throw new BerthError(`invalid proto, expected ${scheme}: ${rest}`);
  const path = rest || (scheme === 'unix' ? DEFAULT_SOCKET : DEFAULT_PIPE);
  const nativePath = scheme === 'npipe' ? path.replaceAll('/', '\\') : /^\d+$/.test(path) ? resolve(path) : path;
  return { host: `${scheme}://${path}`, address: { kind: 'socket', path: nativePath } };
}

function parseTcp(text: string): Endpoint {
  const match = /^(\[[^\]]*\]|[^:/[\]\s@]*)(?::(\d*))?(\/\S*)?$/.exec(text);
  const port = Number(match?.[2] || 2375);
  if (!match || port > 65535) throw new BerthError(`invalid bind address format: ${text}`);
  const name = match[1] || 'localhost';
  const path = match[3] ?? '';
  const hostname = name.replace(/^\[|\]$/g, '');
  return {
    host: `tcp://${name}:${port}${path}`,
    address: { kind: 'tcp', hostname, port, basePath: path.replace(/\/$/, '') },
  };
}

function parseSsh(host: string): Address {
  const refuse = (fault: string): never => {
    throw new BerthError(`ssh host connection is not valid: ${fault}`);
  };
  let url: URL;
  let user: string;
  let socketPath: string;
  try {
    url = new URL(host);
    user = decodeURIComponent(url.username);
    socketPath = decodeURIComponent(url.pathname);
  } catch {
    // The address is left out, since it may hold a password.
    return refuse('the address is not a URL of the form ssh://[user@]host[:port][/socket]');
  }
  if (url.password) refuse('plain-text password is not supported');
  if (!url.hostname) refuse('hostname is empty');
  if (url.search) refuse(`query parameters are not allowed: ${quote(url.search.slice(1))}`);
  if (url.hash) refuse(`fragments are not allowed: ${quote(url.hash.slice(1))}`);
  // Older releases of ssh paste both names into ProxyCommand's shell.
  for (const name of [url.hostname, user]) {
    if (/^-|[\s'"`$;&<>|(){}\p{Cc}]/u.test(name)) refuse(`${quote(name)} is not a host or user name`);
  }
  return {
    kind: 'ssh',
    hostname: url.hostname.replace(/^\[|\]$/g, ''),
    user: user || undefined,
    port: url.port || undefined,
    socketPath: /[^/]/.test(socketPath) ? socketPath : undefined,
  };
}
