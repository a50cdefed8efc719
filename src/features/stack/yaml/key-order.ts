import { compareText } from '../../../base/text.ts';

/** Sorts keys in the order in which docker prints a mapping: "A_B" before "AB", and "web9" before "web10". */
export function sortedByKey<T>(entries: Iterable<readonly [string, T]>): Map<string, T> {
  return new Map([...entries].sort(([a], [b]) => compareKeys(a, b)));
}

function compareKeys(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  if (at === a.length || at === b.length) return a.length - b.length;
  const [left, right] = [a.slice(at), b.slice(at)];
  const sharedDigits = /(?<!\d)\d*$/.exec(a.slice(0, at))?.[0] ?? '';
  const letterLast = Number(/^\p{L}/u.test(left)) - Number(/^\p{L}/u.test(right));
  if (letterLast) return sharedDigits ? -letterLast : letterLast;
  const [x = '', y = ''] = [left, right].map((rest) => sharedDigits + /^\d*/.exec(rest)?.[0]);
  return Number(BigInt(x) - BigInt(y)) || x.length - y.length || compareText(left, right);
}
