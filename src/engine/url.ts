import { BerthError } from '../base/errors.ts';
import { cut, quote } from '../base/text.ts';

export interface UrlParts {
  user?: string;
  hasPassword: boolean;
  /** An IPv6 address has no brackets here. */
  hostname: string;
  port: string;
  path: string;
  query: string;
  fragment: string;
}

/**
 * Splits "scheme://..." as Go does. The URL class is not suitable, because it rejects IPv6 zones, escapes non-ASCII
 * names, and resolves ".." in paths. Errors never quote the part before "@", which may contain a password.
 */
export function splitUrl(url: string): UrlParts {
  if (/\p{Cc}/u.test(url)) throw new BerthError('net/url: invalid control character in URL');
  const [, rest = ''] = cut(url, '://');
  const [beforeFragment, fragment = ''] = cut(rest, '#');
  const [beforeQuery, query = ''] = cut(beforeFragment, '?');
  const [authority] = cut(beforeQuery, '/');
  const at = authority.lastIndexOf('@');
  const login = authority.slice(0, Math.max(0, at));
  if (/[^\w.:~!$&'()*+,;=%@-]/.test(login)) throw new BerthError('net/url: invalid userinfo');
  const [user, password] = cut(login, ':');
  return {
    user: percentDecode(user) || undefined,
    hasPassword: password !== undefined,
    ...splitHost(authority.slice(at + 1), !rest.includes('@', authority.length)),
    path: percentDecode(beforeQuery.slice(authority.length)),
    query,
    fragment,
  };
}

/** `showsPort` is false if an "@" comes later, because part of a password containing "/" may look like the port. */
function splitHost(host: string, showsPort: boolean): { hostname: string; port: string } {
  const isBracketed = host.startsWith('[');
  if (isBracketed && !host.includes(']')) throw new BerthError("missing ']' in host");
  const end = isBracketed ? host.lastIndexOf(']') + 1 : host.includes(':') ? host.lastIndexOf(':') : host.length;
  const [name, port] = [isBracketed ? host.slice(1, end - 1) : host.slice(0, end), host.slice(end)];
  if (!/^(:\d*)?$/.test(port)) throw new BerthError(`invalid port ${showsPort ? `${quote(port)} ` : ''}after host`);
  const [stray] = /[ \\^`{|}]/.exec(name) ?? [];
  if (stray) throw new BerthError(`invalid character ${quote(stray)} in host name`);
  // Only the "%" before a zone and non-ASCII bytes may be percent-encoded.
  const [escaped] = /%(?!25|[89a-f][\da-f]).{0,2}/i.exec(name) ?? [];
  if (escaped) throw new BerthError(`invalid URL escape ${quote(escaped)}`);
  return { hostname: percentDecode(name), port: port.slice(1) };
}

function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new BerthError('invalid URL escape');
  }
}
