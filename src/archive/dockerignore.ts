import { posix } from 'node:path';
import { BerthError } from '../base/errors.ts';
import { quote } from '../base/text.ts';

interface Rule {
  pattern: string;
  /** Matches the paths that the pattern names, and all below them. */
  expression: RegExp;
  /** A "!" rule, which takes paths back in. */
  isException: boolean;
}

/** The rules of a .dockerignore. Unlike git's, every pattern starts at the root, and the last one that matches decides. */
export class IgnoreRules {
  private readonly rules: Rule[] = [];

  constructor(text: string) {
    for (const line of text.split('\n')) {
      const written = line.trim();
      if (line.startsWith('#') || written === '') continue;
      if (written === '!') throw new BerthError('.dockerignore: illegal exclusion pattern: "!"');
      const slashed = process.platform === 'win32' ? written.replaceAll('\\', '/') : written;
      const pattern = posix.normalize(slashed.replace(/^!\s*/, '')).replace(/^\/(?=.)|(?<=.)\/$/g, '');
      this.rules.push({ pattern, expression: compile(pattern), isException: written.startsWith('!') });
    }
  }

  ignores(path: string): boolean {
    return this.rules.findLast(({ expression }) => expression.test(path))?.isException === false;
  }

  /** Makes an exception for a file that the engine needs, whatever the rules say. */
  keep(path: string): void {
    if (this.ignores(path))
      this.rules.push({ pattern: path, expression: compile(path.replace(/[*?[\\]/g, '\\$&')), isException: true });
  }

  /** As in docker, an ignored directory is searched only when an exception spells out its name. */
  select(path: string): 'skip' | 'search' | 'take' {
    if (!this.ignores(path)) return 'take';
    return this.rules.some(({ pattern, isException }) => isException && pattern.startsWith(`${path}/`))
      ? 'search'
      : 'skip';
  }
}

function compile(pattern: string): RegExp {
  const literal = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  // "**" at the start of an otherwise plain pattern means "ends with".
  const isSuffix = /^\*\*[^/*?[\\][^*?[\\]*$/.test(pattern);
  try {
    const source = pattern.replace(
      /(?:\*\*\/?)+|\[(\^?)((?:\\.|[^\]\\])+)\]|\\(.)|./gsu,
      (piece, negation, members, escaped, at) => {
        if (piece.startsWith('**')) return isSuffix || at + piece.length === pattern.length ? '.*' : '(?:.*/)?';
        if (members)
          return `[${negation}${members.replace(/\\?(.)/gsu, (whole: string, member: string) => (whole === '-' ? whole : literal(member)))}]`;
        if (piece === '[' || piece === '\\') throw new SyntaxError();
        return piece === '*' ? '[^/]*' : piece === '?' ? '[^/]' : literal(escaped ?? piece);
      },
    );
    return new RegExp(`^${source}(?:/|$)`, 'su');
  } catch {
    throw new BerthError(`.dockerignore: syntax error in pattern ${quote(pattern)}`);
  }
}
