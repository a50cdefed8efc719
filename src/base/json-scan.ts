import { BerthError } from './errors.ts';
import { quote } from './text.ts';

/** Go's limit on nesting. */
const MAX_DEPTH = 10_000;

const SPACE = /[ \t\r\n]*/y;
const DIGITS = /\d*/y;
/** Anything but a quote, a backslash or a control character. */
const PLAIN_TEXT = /[ !#-[\]-\uffff]*/y;
const LITERALS = ['true', 'false', 'null'];

/** Uses Go's wording. The message quotes at most one character, because the text may contain passwords. */
export class JsonSyntaxError extends BerthError {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** Scans and validates JSON text. It uses no recursion or backtracking, so no input can overflow the stack. */
export class JsonScanner {
  at = 0;

  constructor(
    readonly text: string,
    /** The error for text that ends too early. */
    private readonly endMessage = 'unexpected EOF',
  ) {}

  /** Skips white space, and returns the next character, or "" at the end of the text. */
  peek(): string {
    this.skip(SPACE);
    return this.text.charAt(this.at);
  }

  /** Consumes this character if it comes next. */
  take(character: string): boolean {
    const isNext = this.peek() === character;
    if (isNext) this.at++;
    return isNext;
  }

  /** Skips one value, and returns its nesting depth. */
  skipValue(): number {
    const closers: string[] = [];
    let depth = 0;
    for (;;) {
      const first = this.peek();
      if (first === '{' || first === '[') {
        const closer = first === '{' ? '}' : ']';
        depth = Math.max(depth, closers.length + 1);
        if (depth > MAX_DEPTH) this.fail('exceeded max depth');
        this.at++;
        if (!this.take(closer)) {
          closers.push(closer);
          if (first === '{') this.readKey();
          continue;
        }
      } else this.skipScalar(first);
      while (closers.length > 0 && this.take(closers.at(-1) ?? '')) closers.pop();
      if (closers.length === 0) return depth;
      const isInObject = closers.at(-1) === '}';
      if (!this.take(',')) this.fail(isInObject ? 'after object key:value pair' : 'after array element');
      if (isInObject) this.readKey();
    }
  }

  /** Consumes a key and its colon. Returns the key as written, including its quotes. */
  readKey(): string {
    if (this.peek() !== '"') this.fail('looking for beginning of object key string');
    const start = this.at;
    this.skipString();
    const key = this.text.slice(start, this.at);
    if (!this.take(':')) this.fail('after object key');
    return key;
  }

  fail(place: string): never {
    const character = this.text.charAt(this.at);
    if (character === '') throw new JsonSyntaxError(this.endMessage, this.at);
    const shown = character === '"' ? '"' : quote(character).slice(1, -1).replace("'", "\\'");
    throw new JsonSyntaxError(`invalid character '${shown}' ${place}`, this.at);
  }

  private skipScalar(first: string): void {
    const literal = LITERALS.find((word) => word[0] === first);
    if (literal) {
      for (const letter of literal) {
        if (!this.takeOneOf(letter)) this.fail(`in literal ${literal} (expecting '${letter}')`);
      }
    } else if (first === '"') this.skipString();
    else if (/[-\d]/.test(first)) this.skipNumber();
    else this.fail('looking for beginning of value');
  }

  private skipString(): void {
    this.at++;
    for (this.skip(PLAIN_TEXT); !this.takeOneOf('"'); this.skip(PLAIN_TEXT)) {
      if (!this.takeOneOf('\\')) this.fail('in string literal');
      if (this.takeOneOf('"\\/bfnrt')) continue;
      if (!this.takeOneOf('u')) this.fail('in string escape code');
      for (let digit = 0; digit < 4; digit++) {
        if (!this.takeOneOf('0123456789abcdefABCDEF')) this.fail('in \\u hexadecimal character escape');
      }
    }
  }

  private skipNumber(): void {
    this.takeOneOf('-');
    if (!this.takeOneOf('0') && !this.skip(DIGITS)) this.fail('in numeric literal');
    if (this.takeOneOf('.') && !this.skip(DIGITS)) this.fail('after decimal point in numeric literal');
    if (!this.takeOneOf('eE')) return;
    this.takeOneOf('+-');
    if (!this.skip(DIGITS)) this.fail('in exponent of numeric literal');
  }

  private takeOneOf(characters: string): boolean {
    const isNext = this.at < this.text.length && characters.includes(this.text.charAt(this.at));
    if (isNext) this.at++;
    return isNext;
  }

  private skip(run: RegExp): boolean {
    const start = this.at;
    run.lastIndex = start;
    run.test(this.text);
    this.at = run.lastIndex;
    return this.at > start;
  }
}
