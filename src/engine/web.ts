import type { Environment } from '../base/environment.ts';
import { type Endpoint, parseHost, type TlsSettings } from './endpoint.ts';
import { withProxy } from './proxy.ts';
import { type HttpRequest, type Reply, Transport } from './transport.ts';

export const MAX_REDIRECTS = 10;

/** HTTP to servers other than the engine, by URL. It follows no redirect. */
export class Web {
  private readonly transports = new Map<string, Transport>();

  constructor(
    private readonly env: Environment,
    private readonly tls?: TlsSettings,
  ) {}

  send(url: URL, request: Omit<HttpRequest, 'target' | 'label'>): Promise<Reply> {
    const transport = this.transports.get(url.origin) ?? new Transport(endpointOf(url, this.env, this.tls));
    this.transports.set(url.origin, transport);
    return transport.send({
      ...request,
      target: url.pathname + url.search,
      label: `${request.method} ${url.pathname}`,
      headers: { ...request.headers, host: url.host },
    });
  }
}

export function endpointOf(url: URL, env: Environment, tls: TlsSettings = { verify: true }): Endpoint {
  const isSecure = url.protocol === 'https:';
  const { address } = parseHost(`tcp://${url.hostname}:${url.port || (isSecure ? 443 : 80)}`);
  return withProxy({ host: `tcp://${url.host}`, address, tls: isSecure ? { ...tls, env } : undefined }, env);
}

/** Undefined unless it is an http or https address. */
export function parseWebUrl(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  return url && /^https?:$/.test(url.protocol) ? url : undefined;
}

/** Without the login and the query, which may be secret. */
export function showUrl({ origin, pathname }: URL): string {
  return origin + pathname;
}
