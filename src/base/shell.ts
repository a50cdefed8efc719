import { BerthError } from './errors.ts';

/** Quotes a word for a POSIX shell, if it needs quoting. */
export function shellQuote(word: string): string {
  return /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Splits text into words by a shell's quoting rules. Nothing is expanded or run. */
export function splitWords(text: string): string[] {
  const piece = /([ \t\r\n]+)|'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)|([^ \t\r\n'"\\]+)/sy;
  const words: string[] = [];
  let word: string | undefined;
  while (piece.lastIndex < text.length) {
    if (word === undefined && text[piece.lastIndex] === '#') {
      piece.lastIndex = `${text}\n`.indexOf('\n', piece.lastIndex);
      continue;
    }
    const match = piece.exec(text);
    if (!match)
      throw new BerthError(
        `EOF found ${text[piece.lastIndex] === '\\' ? 'after escape character' : 'when expecting closing quote'}`,
      );
    const [, space, single, double, escaped, plain] = match;
    if (space === undefined) word = (word ?? '') + (single ?? double?.replace(/\\(.)/gs, '$1') ?? escaped ?? plain);
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : [...words, word];
}
