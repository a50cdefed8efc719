import { CST, Lexer } from 'yaml';

/** docker's parser differs in some ways from the YAML standard, which the `yaml` package follows. */

/**
 * A file could need far more added indentation than its own size. Beyond this limit, the package reports an error
 * instead.
 */
const MOST_ADDED_SPACES = 50_000_000;

const MARKERS: readonly string[] = [CST.DOCUMENT, CST.SCALAR, CST.FLOW_END];

/** Splits a text into lexemes, adjusted so that the package reads them as docker would. */
export function lexemesOf(text: string): string[] {
  const lexemes = [...new Lexer().lex(indentContinuations(text))];
  const header = lexemes.findLastIndex((lexeme, at) => /^[|>]/.test(lexeme) && lexemes[at - 1] !== CST.SCALAR);
  // A block scalar at the end of the file gets no final line break unless the file has one.
  if (header >= 0 && lexemes.indexOf(CST.SCALAR, header) === lexemes.length - 2 && /\S *$/.test(lexemes.at(-1) ?? ''))
    lexemes[header] = `${lexemes[header]?.replace(/[+-]/, '')}-`;
  return lexemes.flatMap((lexeme, at) => {
    if (lexemes[at - 1] === CST.SCALAR) return lexeme;
    if (lexeme.startsWith('"')) return lexeme.replace(/\\./gs, (pair) => (pair === "\\'" ? "'" : pair));
    // The colon after an alias is not part of its name.
    return /^\*.+:$/.test(lexeme) ? [lexeme.slice(0, -1), ':'] : lexeme;
  });
}

/**
 * YAML requires the continuation lines of a [list], a {mapping} or a "quoted text" to be indented beyond their key.
 * docker does not, and files rely on that. Indenting those lines changes no value and no line number.
 */
function indentContinuations(text: string): string {
  const pieces: string[] = [];
  let [done, added] = [0, 0];
  while (done < text.length) {
    // The lexer can restart after a value, so the file is read only once, however many values need indenting.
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

/** Returns the offset of the first value that the lexer ends too early, or -1. */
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
