import { BerthError } from '../base/errors.ts';
import { type Int64, toInt64 } from '../base/json.ts';
import { parseDecimal } from './numbers.ts';

/** Reads a memory size such as "64m", "1.5GiB" or "10 kb". Every unit is a power of 1024. */
export function parseBytes(text: string): Int64 {
  const [, number, suffix = ''] = /^(.*[\d. ])(.*)$/s.exec(text) ?? [];
  const amount = number === undefined ? -1 : parseDecimal(number.replace(/ $/, ''));
  if (amount < 0) throw new BerthError(`invalid size: '${text}'`);
  const unit = /^(?:b?|([kmgtp])(?:i?b)?)$/.exec(suffix.toLowerCase());
  if (!unit) throw new BerthError(`invalid suffix: '${suffix.length > 3 ? suffix : suffix.toLowerCase()}'`);
  const bytes = Math.trunc(amount * 1024 ** (unit[1] ? 'kmgtp'.indexOf(unit[1]) + 1 : 0));
  if (bytes >= 2 ** 63) throw new BerthError(`invalid size: '${text}' is out of range`);
  return toInt64(BigInt(bytes));
}
