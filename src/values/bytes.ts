import { BerthError } from '../base/errors.ts';
import { type Int64, toInt64 } from '../base/json.ts';

/** Reads a memory size such as "64m", "1.5GiB" or "10 kb". Every unit is a power of 1024. */
export function parseBytes(text: string): Int64 {
  const [, amount = '', suffix = ''] = /^(\+?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?) ?([^\d. ]*)$/i.exec(text) ?? [];
  if (!amount) throw new BerthError(`invalid size: '${text}'`);
  const unit = /^(?:b?|([kmgtp])(?:i?b)?)$/.exec(suffix.toLowerCase());
  if (!unit) throw new BerthError(`invalid suffix: '${suffix.toLowerCase()}'`);
  const bytes = Math.trunc(Number(amount) * 1024 ** (unit[1] ? 'kmgtp'.indexOf(unit[1]) + 1 : 0));
  if (bytes >= 2 ** 63) throw new BerthError(`invalid size: '${text}' is out of range`);
  return toInt64(BigInt(bytes));
}
