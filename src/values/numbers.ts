import { BerthError } from '../base/errors.ts';
import { type Int64, toInt64 } from '../base/json.ts';
import { quote } from '../base/text.ts';

const TRUE = ['1', 't', 'T', 'true', 'TRUE', 'True'];
const FALSE = ['0', 'f', 'F', 'false', 'FALSE', 'False'];

export function parseBoolean(text: string): boolean {
  if (TRUE.includes(text)) return true;
  if (FALSE.includes(text)) return false;
  throw new BerthError(`${quote(text)} is neither true nor false`);
}

export interface IntegerOptions {
  bits?: 16 | 32 | 64;
  unsigned?: boolean;
  /** Integer flags follow Go's literals (0x10, 0b1, 010 as octal, 1_000); numbers inside a value are decimal. */
  goLiteral?: boolean;
}

const GO_LITERAL = /^(?:0x(?:_?[\da-f])+|0b(?:_?[01])+|0o(?:_?[0-7])+|0(?:_?[0-7])*|[1-9](?:_?\d)*)$/i;

export function parseInteger(text: string, { bits = 64, unsigned, goLiteral }: IntegerOptions = {}): Int64 {
  let digits = unsigned ? text : text.replace(/^[+-]/, '');
  if (!(goLiteral ? GO_LITERAL : /^\d+$/).test(digits)) {
    throw new BerthError(`${quote(text)} is not a whole number${unsigned ? ' of zero or more' : ''}`);
  }
  if (goLiteral) digits = digits.replaceAll('_', '').replace(/^0(?=\d)/, '0o');
  const value = text.startsWith('-') ? -BigInt(digits) : BigInt(digits);
  if (value !== (unsigned ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value))) {
    throw new BerthError(`${quote(text)} is out of range`);
  }
  return toInt64(value);
}
