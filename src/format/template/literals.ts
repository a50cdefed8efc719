import { BerthError } from '../../base/errors.ts';
import { parseInteger } from '../../values/numbers.ts';

const ESCAPED: Record<string, number> = { a: 7, b: 8, f: 12, n: 10, r: 13, t: 9, v: 11, '\\': 92, '"': 34, "'": 39 };

/** Returns the text of a Go string or character literal, or undefined if it has an invalid escape. */
export function unquote(literal: string): string | undefined {
  const body = literal.slice(1, -1);
  if (literal.startsWith('`') || !body.includes('\\')) return body;
  const bytes: Buffer[] = [];
  for (const [piece] of body.matchAll(
    /\\(?:x[\da-fA-F]{2}|[0-3][0-7]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|.)|[^\\]+/gs,
  )) {
    const letter = piece[1] ?? '';
    if (!piece.startsWith('\\')) bytes.push(Buffer.from(piece));
    else if (piece.length > 4) bytes.push(Buffer.from(String.fromCodePoint(Number.parseInt(piece.slice(2), 16))));
    else if (piece.length === 4)
      bytes.push(Buffer.of(letter === 'x' ? Number.parseInt(piece.slice(2), 16) : Number.parseInt(piece.slice(1), 8)));
    else if (ESCAPED[letter]) bytes.push(Buffer.of(ESCAPED[letter]));
    else return undefined;
  }
  return Buffer.concat(bytes).toString();
}

/** Parses an integer or a float. Returns undefined if the text is neither. */
export function readNumber(literal: string): bigint | number | undefined {
  try {
    return BigInt(parseInteger(literal, { goLiteral: true }));
  } catch (error) {
    if (!(error instanceof BerthError)) throw error;
    const value = Number(literal.replaceAll('_', ''));
    return /[.eE]/.test(literal) && Number.isFinite(value) ? value : undefined;
  }
}
