import { BerthError } from '../../base/errors.ts';
import { limits } from '../../base/limits.ts';
import { quote } from '../../base/text.ts';
import { lex, type Token } from './lexer.ts';

/** Go quotes at most this many characters of an unexpected token. */
const QUOTED_LENGTH = 10;

/** Tracks the parser's position in a template's tokens, and reports errors in Go's wording. */
export class TokenReader {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(
    private readonly source: string,
    private readonly name: string,
  ) {
    this.tokens = lex(source);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)] as Token;
  }

  next(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Consumes a keyword or a symbol if it comes next. */
  accept(text: string): boolean {
    const matches = this.peek().text === text && this.peek().kind !== 'text';
    if (matches) this.position++;
    return matches;
  }

  close(context: string): void {
    if (this.peek().kind !== 'close') this.refuseNext(context);
    this.position++;
  }

  nested<T>(read: () => T): T {
    if (++this.depth > limits.templateDepth)
      this.refuse(`nested deeper than the limit of ${limits.templateDepth} levels`);
    const result = read();
    this.depth--;
    return result;
  }

  refuseNext(context: string): never {
    const token = this.next();
    if (token.kind !== 'fault') this.refuse(`unexpected ${describe(token)} in ${context}`);
    const start = this.tokens.findLast(({ kind }) => kind === 'open' || kind === 'close');
    const startLine = this.lineOf(start?.kind === 'open' ? start : token);
    if (startLine === this.lineOf(token)) this.refuse(token.text);
    this.refuse(
      `${token.text}${token.text.endsWith(' action') ? '' : ' in action'} started at ${this.name}:${startLine}`,
    );
  }

  refuse(fault: string): never {
    throw new BerthError(`template: ${this.name}:${this.lineOf(this.peek(-1))}: ${fault}`);
  }

  private lineOf({ at }: Token): number {
    return this.source.slice(0, at).split('\n').length;
  }
}

function describe({ kind, text }: Token): string {
  if (kind === 'keyword') return `<${text}>`;
  if (kind === 'close') return '"}}"';
  return Buffer.byteLength(text) > QUOTED_LENGTH
    ? `${quote([...text].slice(0, QUOTED_LENGTH).join(''))}...`
    : quote(text);
}
