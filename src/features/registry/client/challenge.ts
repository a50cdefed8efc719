/** One of the ways to log in that a WWW-Authenticate header offers. */
export interface Challenge {
  /** In lower case, as are the names of the parameters. */
  scheme: string;
  parameters: Map<string, string>;
}

const SCHEME_OR_PARAMETER = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

/** The challenge to answer: one for a token if there is any, else one for a password. */
export function chooseChallenge(header = ''): Challenge | undefined {
  const offered: Challenge[] = [];
  for (const [, name = '', quoted, bare] of header.matchAll(SCHEME_OR_PARAMETER)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value === undefined) offered.push({ scheme: name.toLowerCase(), parameters: new Map() });
    else offered.at(-1)?.parameters.set(name.toLowerCase(), value);
  }
  return offered.find(({ scheme }) => scheme === 'bearer') ?? offered.find(({ scheme }) => scheme === 'basic');
}
