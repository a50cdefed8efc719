import { unescape as percentDecode } from 'node:querystring';
import type { Environment } from '../base/environment.ts';
import { BerthError } from '../base/errors.ts';
import { cut } from '../base/text.ts';
import { formatIp, parseIp, parseSubnet, subnetContains } from '../values/ip.ts';
import type { Endpoint, ProxyServer, TlsSettings } from './endpoint.ts';

/** The endpoint, with the proxy that HTTP_PROXY, HTTPS_PROXY and NO_PROXY give it by Go's rules. */
export function withProxy(endpoint: Endpoint, env: Environment): Endpoint {
  const { address, tls } = endpoint;
  const read = (name: string): string => env[name] || env[name.toLowerCase()] || '';
  const variable = tls ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  if (address.kind !== 'tcp' || !read(variable)) return endpoint;
  const hostname = address.hostname.toLowerCase();
  const exemptions = read('NO_PROXY').toLowerCase().split(',');
  if (isLoopback(hostname) || exemptions.some((entry) => covers(entry.trim(), hostname, address.port))) return endpoint;
  // A web server turns a request's Proxy header into that variable.
  if (!tls && env.REQUEST_METHOD) throw new BerthError('refusing to use HTTP_PROXY value in CGI environment');
  const proxy = parseProxy(variable, read(variable), {
    verify: tls?.verify ?? true,
    extraCa: tls?.ca ?? tls?.extraCa,
    env,
  });
  return { ...endpoint, proxy };
}

export function isLoopback(hostname: string): boolean {
  const ip = parseIp(cut(hostname, '%')[0]);
  if (!ip) return hostname === 'localhost';
  return ip.bits === 32 ? ip.value >> 24n === 127n : ip.value === 1n;
}

/** An entry is "*", a subnet, or an address or domain with perhaps a port. ".a.com" and "*.a.com" leave out a.com itself. */
function covers(entry: string, hostname: string, port: number): boolean {
  if (entry === '*') return true;
  const ip = parseIp(cut(hostname, '%')[0]);
  if (entry.includes('/')) {
    try {
      return ip !== undefined && subnetContains(parseSubnet(entry), ip);
    } catch {
      return false;
    }
  }
  const [, name = entry, wantedPort] = /^\[(.*)\]:([^:]*)$/.exec(entry) ?? /^([^:]*):([^:]*)$/.exec(entry) ?? [];
  if (!name || (wantedPort && wantedPort !== String(port))) return false;
  if (ip) {
    const listed = parseIp(name);
    return listed !== undefined && formatIp(listed) === formatIp(ip);
  }
  const domain = name.replace(/^\*\./, '.');
  return domain.startsWith('.') ? hostname.endsWith(domain) : `.${hostname}`.endsWith(`.${domain}`);
}

function parseProxy(variable: string, text: string, tls: TlsSettings): ProxyServer | undefined {
  const hasScheme = text.includes('://');
  const written = hasScheme ? text : `http://${text}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  // Go passes over a value that is nothing like a URL, such as the single space that some use to turn a proxy off.
  if (!url && !hasScheme) return undefined;
  // An "@" further on means that a password with a "/" in it was taken for the address. So no error shows the value.
  if (!url?.hostname || `${url.pathname}${url.search}${url.hash}`.includes('@')) {
    throw new BerthError(`${variable} is not a valid URL; special characters in a password must be percent-encoded`);
  }
  const [isSocks, isSecure] = [/^socks5h?:$/.test(url.protocol), url.protocol === 'https:'];
  const { username, password } = url;
  return {
    kind: isSocks ? 'socks' : 'http',
    hostname: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || (isSocks ? 1080 : isSecure ? 443 : 80)),
    tls: isSecure ? tls : undefined,
    login: username || password ? { user: percentDecode(username), password: percentDecode(password) } : undefined,
  };
}
