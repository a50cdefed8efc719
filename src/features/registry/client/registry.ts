import { lookup } from 'node:dns/promises';
import { abortable } from '../../../base/concurrency.ts';
import type { Environment } from '../../../base/environment.ts';
import { BerthError, prefixed } from '../../../base/errors.ts';
import { quote } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import { ConnectionError } from '../../../engine/errors.ts';
import { isLoopback } from '../../../engine/proxy.ts';
import type { RegistryAuth } from '../../../engine/types/registry.ts';
import { DOCKER_HUB } from '../../../values/reference.ts';
import { endpointOf, parseWebUrl } from '../http/web.ts';
import { authFor } from '../logins.ts';
import { Authorizer } from './authorizer.ts';
import { certificateFolder, readCertificates } from './certificates.ts';
import {
  type Exchange,
  followRedirects,
  openExchange,
  PlainHttpError,
  type RegistryRequest,
  type RegistryResponse,
} from './exchange.ts';

const HUB_REGISTRY = 'registry-1.docker.io';

/** A name that takes longer than this to resolve is assumed not to be local. */
const LOOKUP_MS = 2000;

/**
 * The names that S3, CloudFront, Google Cloud Storage, Azure, Swift and compatible stores use for a URL's signature.
 */
const SIGNATURE_PARAMETER = /(^|[-_])sig(nature)?$/i;

export interface Access {
  /** Accepts any certificate, and also plain HTTP. */
  insecure: boolean;
  /** A registry on this machine never needs a valid certificate. If this is set, it may also use plain HTTP. */
  plainOnLoopback: boolean;
}

/** A registry that has responded to a ping. Its login is sent only to its own address and to its token service. */
export class Registry {
  /** Keyed by origin. */
  private readonly authorizers = new Map<string, Authorizer>();

  private constructor(
    readonly root: URL,
    private readonly exchange: Exchange,
    private readonly login: () => Promise<RegistryAuth>,
  ) {}

  static async open(io: Io, domain: string, { insecure, plainOnLoopback }: Access): Promise<Registry> {
    const isHub = domain === DOCKER_HUB;
    const host = isHub ? HUB_REGISTRY : domain;
    const [secure, plain] = [parseWebUrl(`https://${host}/v2/`), parseWebUrl(`http://${host}/v2/`)];
    if (!secure || !plain) throw new BerthError(`invalid registry address ${quote(domain)}`);
    const isLocal = !isHub && (await isOnLoopback(secure, io.env));
    const certificates = isHub || isLocal ? {} : readCertificates(certificateFolder(domain, io.env));
    const exchange = openExchange(io, { ...certificates, verify: !insecure && !isLocal });
    const allowsPlain = !isHub && (insecure || (isLocal && plainOnLoopback));
    let login: Promise<RegistryAuth> | undefined;
    const greet = (root: URL): Promise<Registry> => Registry.at(root, exchange, () => (login ??= authFor(io, domain)));
    try {
      return await greet(secure).catch((error: unknown) => {
        if (allowsPlain && mayBePlain(error)) return greet(plain);
        throw error;
      });
    } catch (error) {
      throw prefixed('failed to configure transport: error pinging v2 registry', error);
    }
  }

  /** Opens a server whose address and connection settings are already known. `root` ends in "/v2/". */
  static at(root: URL, exchange: Exchange, login: () => Promise<RegistryAuth>): Promise<Registry> {
    return new Registry(root, exchange, login).ping();
  }

  /** `scopes` are the permissions that a token needs for the request, such as "repository:library/busybox:pull". */
  send(first: RegistryRequest, scopes: readonly string[]): Promise<RegistryResponse> {
    return followRedirects(first, (request) =>
      request === first ? this.authorizerOf(request.url).send(request, scopes) : this.sendRedirected(request, scopes),
    );
  }

  /**
   * A store such as S3 rejects a request that has both a signature and a token, and it may share the registry's host.
   * So a URL that is signed, or is outside the registry's API, gets a token only if the server asks for one.
   */
  private async sendRedirected(request: RegistryRequest, scopes: readonly string[]): Promise<RegistryResponse> {
    const { url } = request;
    const authorizer = this.authorizerOf(url);
    const isSigned = [...url.searchParams.keys()].some((name) => SIGNATURE_PARAMETER.test(name));
    if (!isSigned && url.pathname.startsWith(this.root.pathname)) return authorizer.send(request, scopes);
    const response = await this.exchange(request);
    const wantsLogin = authorizer.learn(response) || (response.status === 401 && !isSigned);
    return wantsLogin ? authorizer.send(request, scopes) : response;
  }

  private async ping(): Promise<Registry> {
    const response = await followRedirects({ method: 'GET', url: this.root }, this.exchange);
    this.authorizerOf(response.url).learn(response);
    return this;
  }

  /** Requests to any other host are anonymous, which is enough for public images behind a redirect. */
  private authorizerOf({ origin }: URL): Authorizer {
    const login = origin === this.root.origin ? this.login : async () => ({});
    const authorizer = this.authorizers.get(origin) ?? new Authorizer(this.exchange, login);
    this.authorizers.set(origin, authorizer);
    return authorizer;
  }
}

function mayBePlain(error: unknown): boolean {
  return error instanceof PlainHttpError || (error instanceof ConnectionError && error.fault !== 'tls');
}

async function isOnLoopback(url: URL, env: Environment): Promise<boolean> {
  const name = url.hostname.replace(/^\[|\]$/g, '');
  if (isLoopback(name)) return true;
  // With a proxy, the proxy resolves the name, so a local lookup would be meaningless.
  if (endpointOf(url, env).proxy) return false;
  const found = await abortable(lookup(name, { all: true }), AbortSignal.timeout(LOOKUP_MS)).catch(() => []);
  return found.length > 0 && found.every(({ address }) => isLoopback(address));
}
