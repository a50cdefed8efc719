import { BerthError } from '../base/errors.ts';
import { quote } from '../base/text.ts';

/**
 * Matches one pattern of a .dockerignore. docker compares the simplest patterns as text. It treats every other pattern
 * as a Go regular expression in which only the wildcards are replaced. So "\d" is a digit, "[[:alpha:]]" is a letter,
 * and "[!a]" is "!" or "a". These results decide which files leave the machine, so every quirk is preserved.
 */

const WILDCARDS: Record<string, string> = { '*': '[^/]*', '?': '[^/]', '**': '(.*/)?', '**/': '(.*/)?' };

/** The members of Go's named classes, which are all ASCII. */
const CLASSES: Record<string, string> = {
  alnum: '0-9A-Za-z',
  alpha: 'A-Za-z',
  ascii: '\\0-\\x7f',
  blank: '\\t ',
  cntrl: '\\0-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e',
  space: '\\t-\\r ',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
};
const CONTROLS: Record<string, string> = { a: '\x07', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const OPERATORS: Record<string, string> = { '.': '[^\\n]', '\\A': '^', '\\z': '$', '\\b': '\\b', '\\B': '\\B' };

const CHARACTER = String.raw`\\x[\da-fA-F]{2}|\\0[0-7]{0,2}|\\[1-7][0-7]{1,2}|\\.|[^\\]`;
const NAMED_CLASS = String.raw`\\[dswDSW]|\\[pP][CLMNPSZ]`;
const INSIDE = String.raw`\[:\^?\w+:\]|\\.|[^\]\\]`;
const BRACKETS = String.raw`\[(\^|(?!\^))((?:\]|${INSIDE})(?:${INSIDE})*)\]`;
const PIECE = new RegExp(`^(?:${BRACKETS}|(${NAMED_CLASS})|${CHARACTER})`, 'su');
const MEMBER = new RegExp(String.raw`(\[:\^?\w+:\]|${NAMED_CLASS})|(${CHARACTER})(?:-(${CHARACTER}))?`, 'gsu');

/** A malformed pattern is rejected either immediately or, as in docker, when it is first used. */
export function patternMatcher(pattern: string): (path: string) => boolean {
  if (!startsWithValidGlob(pattern)) throw syntaxError(pattern);
  const isPlain = (text: string): boolean => !/[*?[\]\\]/.test(text);
  const [start, end] = [pattern.slice(0, -2), pattern.slice(2)];
  if (isPlain(pattern)) return (path) => path === pattern;
  if (pattern.endsWith('**') && isPlain(start)) return (path) => path.startsWith(start);
  if (pattern.startsWith('**') && isPlain(end)) return (path) => `/${path}`.endsWith(end);
  let expression: RegExp | undefined;
  return (path) => {
    expression ??= compile(pattern);
    return expression.test(path);
  };
}

function syntaxError(pattern: string): BerthError {
  return new BerthError(`error checking context: syntax error in pattern ${quote(pattern)} of .dockerignore`);
}

/** Up to its first inner star, a pattern must also be a valid glob. Globs have stricter character classes. */
function startsWithValidGlob(pattern: string): boolean {
  const member = String.raw`(?:\\.|[^\]\\-])`;
  const glob = String.raw`(?:\[(?:\^|(?!\^))(?:${member}(?:-${member})?)+\]|\\.|[^*[\\])*`;
  // If the start of the pattern matches the name ".", the check continues to the next star.
  return new RegExp(String.raw`^\**(?!\*)(?:[.?]\*+(?!\*)|(?![.?]\*))${glob}(?:\*|$)`, 'su').test(pattern);
}

function compile(pattern: string): RegExp {
  const expression = pattern.replace(/\*\*\/?|\\.|[*?.+()|{}$]/gsu, (piece, at) => {
    if (piece.startsWith('**') && at + piece.length === pattern.length) return '.*';
    return WILDCARDS[piece] ?? (piece.startsWith('\\') ? piece : `\\${piece}`);
  });
  try {
    return new RegExp(fromGoSyntax(`^${expression}$`), 'u');
  } catch {
    throw syntaxError(pattern);
  }
}

function fromGoSyntax(expression: string): string {
  let source = '';
  for (let rest = expression; rest; ) {
    const [piece = '[', negation, members, named] = PIECE.exec(rest) ?? [];
    if (piece === '[') throw new SyntaxError();
    rest = rest.slice(piece.length);
    if (members) source += bracketed(members, negation === '^');
    else if (named) source += namedClass(named);
    else source += OPERATORS[piece] ?? ('^$()?*'.includes(piece) ? piece : literal(piece));
  }
  // Collapse repeats of "any directories". They match the same paths, but would make a failing match very slow.
  return source.replace(/(\(\[\^\\n\]\*\\u\{2f\}\)\?)+/g, '$1');
}

function bracketed(members: string, isNegated: boolean): string {
  const choices = [...members.matchAll(MEMBER)].map(([, named, low = '', high = low]) =>
    named ? namedClass(named) : `[${literal(low)}-${literal(high)}]`,
  );
  return `(?:(?${isNegated ? '!' : '='}${choices.join('|')})[^])`;
}

function namedClass(written: string): string {
  if (/^\\s$/i.test(written)) return `[${written === '\\S' ? '^' : ''}\\t\\n\\f\\r ]`;
  if (written.startsWith('\\')) return written.replace(/^(\\p)(.)$/i, '$1{$2}');
  const members = CLASSES[written.replace(/\W/g, '')];
  if (typeof members !== 'string') throw new SyntaxError();
  return `[${written.includes('^') ? '^' : ''}${members}]`;
}

function literal(written: string): string {
  return `\\u{${codePointOf(written).toString(16)}}`;
}

function codePointOf(written: string): number {
  if (!written.startsWith('\\')) return written.codePointAt(0) ?? 0;
  const escaped = written.slice(1);
  if (/^x../.test(escaped)) return Number.parseInt(escaped.slice(1), 16);
  if (/^0|^\d\d/.test(escaped)) return Number.parseInt(escaped, 8);
  // Only ASCII punctuation may be escaped to mean itself.
  if (!CONTROLS[escaped] && /[\da-zA-Z\P{ASCII}]/u.test(escaped)) throw new SyntaxError();
  return (CONTROLS[escaped] ?? escaped).charCodeAt(0);
}
