import { BerthError, prefixed, withPrefix } from '../../../base/errors.ts';
import { decodeFirst, shape } from '../../../base/go-json.ts';
import { quote } from '../../../base/text.ts';
import type { RegistryAuth } from '../../../engine/types/registry.ts';
import { parseWebUrl } from '../../../engine/web.ts';
import { type Challenge, chooseChallenge } from './challenge.ts';
import { type Answer, describe, type Exchange, followRedirects, type Question } from './exchange.ts';
import { accepted } from './refusal.ts';

const tokenShape = shape.struct<{ token: string; access_token: string }>('auth.tokenResponse', {
  token: shape.string,
  access_token: shape.string,
});

/** Answers the challenges of one host, with one login. */
export class Authorizer {
  private challenge: Challenge | undefined;
  /** By their scopes. */
  private readonly tokens = new Map<string, Promise<string>>();

  constructor(
    private readonly exchange: Exchange,
    private readonly login: () => Promise<RegistryAuth>,
  ) {}

  /** Notes how the host wants us to log in, if its answer says so. */
  learn({ status, headers }: Answer): void {
    if (status === 401) this.challenge = chooseChallenge(headers.get('www-authenticate')) ?? this.challenge;
  }

  /** A refusal gets one more try if there is something new to show: a token may have expired, or lacked a scope. */
  async send(question: Question, scopes: readonly string[]): Promise<Answer> {
    const headerFor = (wanted: readonly string[]): Promise<string | undefined> =>
      this.header(wanted).catch((error: unknown) => {
        throw prefixed(describe(question), error);
      });
    const first = await headerFor(scopes);
    const answer = await this.exchange(authorized(question, first));
    if (answer.status !== 401) return answer;
    this.learn(answer);
    this.tokens.clear();
    const demanded = this.challenge?.parameters.get('scope')?.split(' ').filter(Boolean) ?? [];
    const second = await headerFor([...new Set([...scopes, ...demanded])]);
    return second === first ? answer : this.exchange(authorized(question, second));
  }

  private async header(scopes: readonly string[]): Promise<string | undefined> {
    const { challenge } = this;
    if (!challenge) return undefined;
    const login = await this.login();
    if (challenge.scheme === 'basic')
      return basic(login) ?? Promise.reject(new BerthError('no basic auth credentials'));
    if (login.registrytoken) return bearer(login.registrytoken);
    const key = scopes.join(' ');
    const token = this.tokens.get(key) ?? this.fetchToken(tokenQuestion(challenge, scopes, login));
    this.tokens.set(key, token);
    return bearer(await token);
  }

  private async fetchToken(first: Question): Promise<string> {
    const answer = await followRedirects(first, (question) => {
      const { url } = question;
      if (url.origin === first.url.origin) return this.exchange(question);
      if (first.body)
        throw new BerthError(`the identity token is not sent on to ${url.origin}, where the token service redirects`);
      return this.exchange({ method: 'GET', url });
    });
    const text = accepted(answer).body.toString();
    const { value } = withPrefix('unable to decode token response', () => decodeFirst(text, tokenShape));
    const token = value.access_token || value.token;
    if (!token) throw new BerthError('authorization server did not include a token in the response');
    return token;
  }
}

/** An identity token is traded by OAuth 2; a password, or nothing, by the older GET. */
function tokenQuestion({ parameters }: Challenge, scopes: readonly string[], login: RegistryAuth): Question {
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
  if (/[^ -~]/.test(token)) throw new BerthError('the token holds characters that a header cannot carry');
  return `Bearer ${token}`;
}

function authorized(question: Question, authorization: string | undefined): Question {
  return authorization ? { ...question, headers: { ...question.headers, authorization } } : question;
}
