import { unescape as percentDecode } from 'node:querystring';
import type { Environment } from '../base/environment.ts';
import { BerthError } from '../base/errors.ts';
import { cut } from '../base/text.ts';
import { formatIp, parseIp, parseSubnet, subnetContains } from '../values/ip.ts';
import type { Endpoint, ProxyServer, TlsSettings } from './endpoint.ts';

/** Adds the proxy that HTTP_PROXY, HTTPS_PROXY and NO_PROXY select for the endpoint, following Go's rules. */
export function withProxy(endpoint: Endpoint, env: Environment): Endpoint {
  const { address, tls } = endpoint;
  const read = (name: string): string => env[name] || env[name.toLowerCase()] || '';
  const variable = tls ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  if (address.kind !== 'tcp' || !read(variable)) return endpoint;
  const hostname = address.hostname.toLowerCase();
  const exemptions = read('NO_PROXY').toLowerCase().split(',');
  if (isLoopback(hostname) || exemptions.some((entry) => covers(entry.trim(), hostname, address.port))) return endpoint;
  // Under CGI, the web server copies a request's Proxy header into HTTP_PROXY, so the variable cannot be trusted.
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

/**
 * An entry is "*", a subnet, or an address or domain with an optional port. ".a.com" and "*.a.com" do not match a.com
 * itself.
 */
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
  // Go ignores a value that is not a URL at all, such as the single space that some people use to turn a proxy off.
  if (!url && !hasScheme) return undefined;
  // A later "@" means that a password containing "/" was parsed as the address. So the error must not show the value.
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
