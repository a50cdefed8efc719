import { BerthError, Interrupted, messageOf, withPrefix } from '../../../base/errors.ts';
import { decodeFirst, goType } from '../../../base/go-json.ts';
import { quote } from '../../../base/text.ts';
import type { RegistryAuth } from '../../../engine/types/registry.ts';
import { parseWebUrl } from '../http/web.ts';
import { type Challenge, type Challenges, parseChallenges } from './challenge.ts';
import { describe, type Exchange, followRedirects, type RegistryRequest, type RegistryResponse } from './exchange.ts';
import { accepted, Refusal } from './refusal.ts';

const tokenType = goType.struct<{ token: string; access_token: string }>('auth.tokenResponse', {
  token: goType.string,
  access_token: goType.string,
});

/** The statuses with which a registry rejects a token. Some use 404, to avoid revealing that a repository exists. */
const REFUSALS = [401, 403, 404];

/** A request was not sent, because no token or password could be obtained for it. */
class TokenError extends BerthError {}

/** Responds to the authentication challenges of one host, using one login. */
export class Authorizer {
  private challenges: Challenges = {};
  /** Set once the host has accepted the password after it refused a token. */
  private prefersPassword = false;
  /** Keyed by scopes. */
  private readonly tokens = new Map<string, Promise<string>>();

  constructor(
    private readonly exchange: Exchange,
    private readonly login: () => Promise<RegistryAuth>,
  ) {}

  /** Records the authentication challenges in a response. Returns whether there were any. */
  learn({ status, headers }: RegistryResponse): boolean {
    if (status !== 401) return false;
    const offered = parseChallenges(headers.get('www-authenticate'));
    this.challenges = {
      bearer: offered.bearer ?? this.challenges.bearer,
      basic: offered.basic ?? this.challenges.basic,
    };
    return Boolean(offered.bearer ?? offered.basic);
  }

  /**
   * If the host accepts both tokens and passwords, the password is tried when a token is unavailable or is rejected.
   */
  async send(request: RegistryRequest, scopes: readonly string[]): Promise<RegistryResponse> {
    if (this.prefersPassword) return (await this.sendWithPassword(request)) ?? this.sendChallenged(request, scopes);
    let response: RegistryResponse;
    try {
      response = await this.sendChallenged(request, scopes);
    } catch (error) {
      if (!(error instanceof TokenError)) throw error;
      return (await this.sendWithPassword(request)) ?? Promise.reject(error);
    }
    return (REFUSALS.includes(response.status) && (await this.sendWithPassword(request))) || response;
  }

  /** Resolves to undefined unless the password is an alternative to a token here, and the host accepts it. */
  private async sendWithPassword(request: RegistryRequest): Promise<RegistryResponse | undefined> {
    const password = this.challenges.bearer && this.challenges.basic && basic(await this.login());
    if (!password) return undefined;
    const response = await this.exchange(authorized(request, password));
    this.prefersPassword = response.status < 400;
    return response.status === 401 ? undefined : response;
  }

  /** Retries a 401 once if we have new credentials to send. The token may have expired, or may have lacked a scope. */
  private async sendChallenged(request: RegistryRequest, scopes: readonly string[]): Promise<RegistryResponse> {
    const headerFor = (wanted: readonly string[]): Promise<string | undefined> =>
      this.header(wanted).catch((error: unknown) => {
        if (error instanceof Interrupted) throw error;
        throw new TokenError(`${describe(request)}: ${messageOf(error)}`, { cause: error });
      });
    const first = await headerFor(scopes);
    const response = await this.exchange(authorized(request, first));
    if (response.status !== 401) return response;
    this.learn(response);
    this.tokens.clear();
    const demanded = this.challenges.bearer?.parameters.get('scope')?.split(' ').filter(Boolean) ?? [];
    const second = await headerFor([...new Set([...scopes, ...demanded])]);
    return second === first ? response : this.exchange(authorized(request, second));
  }

  private async header(scopes: readonly string[]): Promise<string | undefined> {
    const { bearer: challenge } = this.challenges;
    if (!challenge && !this.challenges.basic) return undefined;
    const login = await this.login();
    if (!challenge) return basic(login) ?? Promise.reject(new BerthError('no basic auth credentials'));
    if (login.registrytoken) return bearer(login.registrytoken);
    const key = scopes.join(' ');
    const token = this.tokens.get(key) ?? this.obtainToken(challenge, scopes, login);
    this.tokens.set(key, token);
    return bearer(await token);
  }

  /** A token service without OAuth 2 has no route for the POST request, so fall back to the older GET request. */
  private async obtainToken(challenge: Challenge, scopes: readonly string[], login: RegistryAuth): Promise<string> {
    try {
      return await this.fetchToken(tokenRequest(challenge, scopes, login));
    } catch (error) {
      if (!(login.identitytoken && error instanceof Refusal && [404, 405].includes(error.status))) throw error;
      return this.fetchToken(tokenRequest(challenge, scopes, { ...login, identitytoken: undefined }));
    }
  }

  private async fetchToken(first: RegistryRequest): Promise<string> {
    const response = await followRedirects(first, (request) => {
      const { url } = request;
      if (url.origin === first.url.origin) return this.exchange(request);
      if (first.body)
        throw new BerthError(`the identity token is not sent on to ${url.origin}, where the token service redirects`);
      return this.exchange({ method: 'GET', url });
    });
    const text = accepted(response).body.toString();
    const { value } = withPrefix('unable to decode token response', () => decodeFirst(text, tokenType));
    const token = value.access_token || value.token;
    if (!token) throw new BerthError('authorization server did not include a token in the response');
    return token;
  }
}

/** An identity token is exchanged through OAuth 2. A password or an anonymous request uses the older GET request. */
function tokenRequest({ parameters }: Challenge, scopes: readonly string[], login: RegistryAuth): RegistryRequest {
  const [realm, service = ''] = [parameters.get('realm'), parameters.get('service')];
  if (!realm) throw new BerthError('no realm specified for token auth challenge');
  const url = parseWebUrl(realm);
  if (!url) throw new BerthError(`invalid token auth challenge realm: ${quote(realm)}`);
  if (login.identitytoken) {
    const form = new URLSearchParams({
      client_id: 'registry-client',
      grant_type: 'refresh_token',
      refresh_token: login.identitytoken,
      scope: scopes.join(' '),
      service,
    });
    return { method: 'POST', url, headers: { 'content-type': 'application/x-www-form-urlencoded' }, body: `${form}` };
  }
  const authorization = basic(login);
  if (authorization) url.searchParams.append('account', login.username ?? '');
  for (const scope of scopes) url.searchParams.append('scope', scope);
  if (service) url.searchParams.append('service', service);
  return authorized({ method: 'GET', url }, authorization);
}

function basic({ username, password }: RegistryAuth): string | undefined {
  return username && password ? `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` : undefined;
}

function bearer(token: string): string {
  if (/[^ -~]/.test(token))
    throw new BerthError('the token contains characters that are not allowed in an HTTP header');
  return `Bearer ${token}`;
}

function authorized(request: RegistryRequest, authorization: string | undefined): RegistryRequest {
  return authorization ? { ...request, headers: { ...request.headers, authorization } } : request;
}
