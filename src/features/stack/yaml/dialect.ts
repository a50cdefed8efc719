import { CST, Lexer } from 'yaml';

/** docker's parser takes some things otherwise than the YAML standard, which the `yaml` package follows. */

/** A file could ask for far more indentation than it has characters. Beyond this, the package reports the line. */
const MOST_ADDED_SPACES = 50_000_000;

const MARKERS: readonly string[] = [CST.DOCUMENT, CST.SCALAR, CST.FLOW_END];

/** The pieces of a text, changed so that they mean to the package what the text means to docker. */
export function lexemesOf(text: string): string[] {
  const lexemes = [...new Lexer().lex(indentContinuations(text))];
  const header = lexemes.findLastIndex((lexeme, at) => /^[|>]/.test(lexeme) && lexemes[at - 1] !== CST.SCALAR);
  // A block of text that ends the file gets no line break that the file lacks.
  if (header >= 0 && lexemes.indexOf(CST.SCALAR, header) === lexemes.length - 2 && /\S *$/.test(lexemes.at(-1) ?? ''))
    lexemes[header] = `${lexemes[header]?.replace(/[+-]/, '')}-`;
  return lexemes.flatMap((lexeme, at) => {
    if (lexemes[at - 1] === CST.SCALAR) return lexeme;
    if (lexeme.startsWith('"')) return lexeme.replace(/\\./gs, (pair) => (pair === "\\'" ? "'" : pair));
    // The colon after an alias is no part of its name.
    return /^\*.+:$/.test(lexeme) ? [lexeme.slice(0, -1), ':'] : lexeme;
  });
}

/**
 * YAML wants the later lines of a [list], a {mapping} or a "quoted text" indented beyond their key. docker does not,
 * and files rely on that. Indenting those lines changes neither a value nor a line's number.
 */
function indentContinuations(text: string): string {
  const pieces: string[] = [];
  let [done, added] = [0, 0];
  while (done < text.length) {
    // The lexer can start afresh after a value, so the file is read once, however many values need this.
    const found = firstCutShort(text.slice(done));
    const start = done + found;
    const end = found < 0 ? undefined : endOf(text, start);
    if (end === undefined) break;
    const margin = start - text.lastIndexOf('\n', start);
    const lines = text.slice(start, end).split('\n');
    added += lines.length * margin;
    if (added > MOST_ADDED_SPACES) break;
    pieces.push(text.slice(done, start), lines.join(`\n${' '.repeat(margin)}`));
    done = end;
  }
  return pieces.join('') + text.slice(done);
}

/** Where the first value begins that the lexer ends early, or -1. */
function firstCutShort(text: string): number {
  let [offset, depth, start, previous] = [0, 0, 0, ''];
  for (const token of new Lexer().lex(text)) {
    if (previous !== CST.SCALAR) {
      if (depth === 0) start = offset;
      if (token === CST.FLOW_END) return start;
      if (/^["']/.test(token) && endOfQuoted(text, offset) !== offset + token.length) return start;
      if (token === '[' || token === '{') depth++;
      if (token === ']' || token === '}') depth--;
    }
    if (!MARKERS.includes(token)) offset += token.length;
    previous = token;
  }
  return -1;
}

function endOfQuoted(text: string, start: number): number | undefined {
  const stop = text[start] === '"' ? /\\.|"/gs : /''?/g;
  stop.lastIndex = start + 1;
  for (const { 0: found, index } of text.matchAll(stop)) if (found.length === 1) return index + 1;
  return undefined;
}

/** Where the brackets or quotes that open at `start` close, if they do. */
function endOf(text: string, start: number): number | undefined {
  if (/["']/.test(text.charAt(start))) return endOfQuoted(text, start);
  const mark = /[[\]{}]|(?<=\s)#.*|["'](?<=[[{,:\n][ \t]*.)/g;
  mark.lastIndex = start;
  let depth = 0;
  for (let found = mark.exec(text); found; found = mark.exec(text)) {
    if ('"\''.includes(found[0])) mark.lastIndex = endOfQuoted(text, found.index) ?? text.length;
    else if ('[{'.includes(found[0])) depth++;
    else if (']}'.includes(found[0]) && --depth === 0) return mark.lastIndex;
  }
  return undefined;
}
