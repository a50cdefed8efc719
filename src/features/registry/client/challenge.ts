/** One of the authentication methods that a WWW-Authenticate header offers. */
export interface Challenge {
  /** The scheme and the parameter names are in lower case. */
  scheme: string;
  parameters: Map<string, string>;
}

const SCHEME_OR_PARAMETER = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

/** The challenges that we support: one for a token, and one for a password. */
export interface Challenges {
  bearer?: Challenge;
  basic?: Challenge;
}

export function parseChallenges(header = ''): Challenges {
  const offered: Challenge[] = [];
  for (const [, name = '', quoted, bare] of header.matchAll(SCHEME_OR_PARAMETER)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value === undefined) offered.push({ scheme: name.toLowerCase(), parameters: new Map() });
    else offered.at(-1)?.parameters.set(name.toLowerCase(), value);
  }
  const find = (wanted: string): Challenge | undefined => offered.find(({ scheme }) => scheme === wanted);
  return { bearer: find('bearer'), basic: find('basic') };
}
