/** One of the ways to log in that a WWW-Authenticate header offers. */
export interface Challenge {
  /** In lower case, as are the names of the parameters. */
  scheme: string;
  parameters: Map<string, string>;
}

const SCHEME_OR_PARAMETER = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

/** The challenges that we can answer: for a token, and for a password. */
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
