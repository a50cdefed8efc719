import { BerthError } from '../base/errors.ts';
import { type Int64, toInt64 } from '../base/json.ts';
import { quote } from '../base/text.ts';

const TRUE = ['1', 't', 'T', 'true', 'TRUE', 'True'];
const FALSE = ['0', 'f', 'F', 'false', 'FALSE', 'False'];

/** Uses the wording of Go's strconv, because docker prints those messages. */
export class NumberError extends BerthError {
  constructor(
    kind: 'Bool' | 'Float' | 'Int' | 'Uint',
    text: string,
    readonly fault: 'invalid syntax' | 'value out of range',
  ) {
    super(`strconv.Parse${kind}: parsing ${quote(text)}: ${fault}`);
  }
}

export function parseBoolean(text: string): boolean {
  if (TRUE.includes(text)) return true;
  if (FALSE.includes(text)) return false;
  throw new NumberError('Bool', text, 'invalid syntax');
}

export interface IntegerOptions {
  bits?: 16 | 32 | 64;
  unsigned?: boolean;
  /**
   * Accepts Go's literals (0x10, 0b1, 010 as octal, 1_000), as integer flags do. Numbers inside a value are decimal.
   */
  goLiteral?: boolean;
}

const GO_LITERAL = /^(?:0x(?:_?[\da-f])+|0b(?:_?[01])+|0o(?:_?[0-7])+|0(?:_?[0-7])*|[1-9](?:_?\d)*)$/i;

export function parseInteger(text: string, { bits = 64, unsigned, goLiteral }: IntegerOptions = {}): Int64 {
  const kind = unsigned ? 'Uint' : 'Int';
  let digits = unsigned ? text : text.replace(/^[+-]/, '');
  if (!(goLiteral ? GO_LITERAL : /^\d+$/).test(digits)) throw new NumberError(kind, text, 'invalid syntax');
  if (goLiteral) digits = digits.replaceAll('_', '').replace(/^0(?=\d)/, '0o');
  const value = text.startsWith('-') ? -BigInt(digits) : BigInt(digits);
  if (value !== (unsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value))) {
    throw new NumberError(kind, text, 'value out of range');
  }
  return toInt64(value);
}

/** Parses a decimal integer that is part of a larger value. The caller supplies the error message. */
export function parseIntegerField(text: string, explain: (fault: string) => string, options?: IntegerOptions): Int64 {
  try {
    return parseInteger(text, options);
  } catch (error) {
    throw error instanceof NumberError ? new BerthError(explain(error.fault)) : error;
  }
}

/** Go allows "_" between two digits. */
export function withoutDigitSeparators(text: string): string {
  return text.replace(/(?<=\d)_(?=\d)/g, '');
}

export function parseDecimal(text: string): number {
  const plain = withoutDigitSeparators(text);
  if (!/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(plain))
    throw new NumberError('Float', text, 'invalid syntax');
  if (!Number.isFinite(Number(plain))) throw new NumberError('Float', text, 'value out of range');
  return Number(plain);
}
