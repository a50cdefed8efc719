import { quote } from '../../base/text.ts';
import { describeCodePoint } from '../go/print-scalar.ts';

export type TokenKind =
  | 'text'
  | 'open'
  | 'close'
  | 'field'
  | 'variable'
  | 'keyword'
  | 'word'
  | 'string'
  | 'character'
  | 'number'
  | 'symbol'
  /** A lexing error, whose text is the message. The parser reports it only if it gets that far. */
  | 'fault'
  | 'end';

export interface Token {
  kind: TokenKind;
  text: string;
  /** Its offset in the template. */
  at: number;
  afterSpace: boolean;
}

type Piece = Pick<Token, 'kind' | 'text'>;

const KEYWORDS = new Set('. block break continue define else end if nil range template with'.split(' '));
const SPACE = /[ \t\r\n]*/y;
const CLOSE = /\}\}|(?<=[ \t\r\n])-\}\}/y;
const AFTER_NAME = /[ \t\r\n.,|:()]|\}\}|$/y;
const NUMBER =
  /[+-]?(?:0[xX][\da-fA-F_]*(?:\.[\da-fA-F_]*)?(?:[pP][+-]?[\d_]*)?|0[oO][0-7_]*|0[bB][01_]*|[\d_]*(?:\.[\d_]*)?(?:[eE][+-]?[\d_]*)?)i?/y;
const QUOTED: Record<string, [kind: TokenKind, pattern: RegExp, name: string]> = {
  '"': ['string', /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"/y, 'quoted string'],
  '`': ['string', /`[^`]*`/y, 'raw quoted string'],
  "'": ['character', /'[^'\\\n]*(?:\\[^\n][^'\\\n]*)*'/y, 'character constant'],
};

/** Splits a template into text and the tokens of its actions. Comments are dropped and trim marks applied. */
export function lex(source: string): Token[] {
  return new Lexer(source).all();
}

function fault(text: string): Piece {
  return { kind: 'fault', text };
}

class Lexer {
  private readonly tokens: Token[] = [];
  private readonly letters: RegExp;
  private at = 0;
  private trimsNext = false;
  private openParens = 0;

  constructor(private readonly source: string) {
    // Unicode classes are slow to compile, and nearly every template is ASCII.
    this.letters = /[^\0-~]/.test(source) ? /[\p{L}\p{Nd}_]*/uy : /\w*/y;
  }

  all(): Token[] {
    const { source, tokens } = this;
    while (this.at < source.length && tokens.at(-1)?.kind !== 'fault') {
      const found = source.indexOf('{{', this.at);
      const open = found < 0 ? source.length : found;
      const trimsPrevious = /^\{\{-[ \t\r\n]/.test(source.slice(open, open + 4));
      let end = open;
      if (this.trimsNext) this.at += this.match(SPACE)?.length ?? 0;
      while (trimsPrevious && end > this.at && ' \t\r\n'.includes(source.charAt(end - 1))) end--;
      if (end > this.at) this.add({ kind: 'text', text: source.slice(this.at, end) });
      if (found < 0) break;
      this.at = open + (trimsPrevious ? 4 : 2);
      if (source.startsWith('/*', this.at)) this.skipComment();
      else this.readAction();
    }
    this.at = source.length;
    this.add({ kind: 'end', text: '' });
    return tokens;
  }

  private add({ kind, text }: Piece, afterSpace = false): void {
    this.tokens.push({ kind, text, at: this.at, afterSpace });
  }

  private match(pattern: RegExp, from = this.at): string | undefined {
    pattern.lastIndex = from;
    return pattern.exec(this.source)?.[0];
  }

  private skipComment(): void {
    const end = this.source.indexOf('*/', this.at + 2);
    const close = this.match(/(?:[ \t\r\n]-)?\}\}/y, end + 2);
    if (end < 0) this.add(fault('unclosed comment'));
    else if (!close) this.add(fault('comment ends before closing delimiter'));
    else {
      this.trimsNext = close !== '}}';
      this.at = end + 2 + close.length;
    }
  }

  private readAction(): void {
    this.add({ kind: 'open', text: '{{' });
    let piece: Piece;
    do {
      const space = this.match(SPACE) ?? '';
      this.at += space.length;
      piece = this.readPiece();
      this.add(piece, space !== '');
      this.at += piece.text.length;
    } while (piece.kind !== 'close' && piece.kind !== 'fault');
    this.trimsNext = piece.text === '-}}';
  }

  private readPiece(): Piece {
    const close = this.match(CLOSE);
    if (close) return this.openParens > 0 ? fault('unclosed left paren') : { kind: 'close', text: close };
    const first = this.source.charAt(this.at);
    if (first === '') return fault('unclosed action');
    if (QUOTED[first]) {
      const [kind, pattern, name] = QUOTED[first];
      const text = this.match(pattern);
      return text ? { kind, text } : fault(`unterminated ${name}`);
    }
    if (this.match(/[+-]|\.?\d/y)) return this.readNumber();
    if (first === '.' || first === '$') return this.readName(first === '.' ? 'field' : 'variable', first);
    if (this.match(this.letters)) return this.readName('word', '');
    if (first === ':') return this.match(/:=/y) ? { kind: 'symbol', text: ':=' } : fault('expected :=');
    if (first === '(') this.openParens++;
    if (first === ')' && --this.openParens < 0) return fault('unexpected right paren');
    return /[ -~]/.test(first)
      ? { kind: 'symbol', text: first }
      : fault(`unrecognized character in action: ${this.describeCharacter(this.at)}`);
  }

  private readName(kind: TokenKind, mark: string): Piece {
    const text = mark + this.match(this.letters, this.at + mark.length);
    const end = this.at + text.length;
    if (this.match(AFTER_NAME, end) === undefined) return fault(`bad character ${this.describeCharacter(end)}`);
    return { kind: KEYWORDS.has(text) ? 'keyword' : kind, text };
  }

  private readNumber(): Piece {
    let text = this.match(NUMBER) ?? '';
    // A sign straight after a number would begin the second half of a complex one.
    const isPair = this.match(/[+-]/y, this.at + text.length) !== undefined;
    if (isPair) text += this.match(NUMBER, this.at + text.length);
    const [stray = ''] = this.match(this.letters, this.at + text.length) ?? '';
    return stray || isPair ? fault(`bad number syntax: ${quote(text + stray)}`) : { kind: 'number', text };
  }

  private describeCharacter(at: number): string {
    return describeCodePoint(this.source.codePointAt(at) ?? 0);
  }
}
