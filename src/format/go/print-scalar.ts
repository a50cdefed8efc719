import { escapeCodePoint, isPrintable, quote } from '../../base/text.ts';

/** One printf directive, such as "%-5d". */
export interface Directive {
  flags: string;
  width?: number;
  precision?: number;
  verb: string;
}

/** Returns undefined if the verb does not apply to the value's type. */
export function formatScalar(value: string | boolean | bigint | number, directive: Directive): string | undefined {
  if (typeof value === 'string') return formatString(value, directive);
  if (typeof value === 'bigint') return formatInteger(value, directive);
  if (typeof value === 'number') return formatFloat(value, directive);
  return 'vt'.includes(directive.verb) ? pad(String(value), directive) : undefined;
}

/** With the "+" flag, the result contains only ASCII. */
function quoted(text: string, { flags, verb }: Directive): string {
  return verb === 'q' && flags.includes('+') ? quote(text).replace(/[^ -~]/gu, escapeCodePoint) : quote(text);
}

function formatString(whole: string, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  if (verb === 'x' || verb === 'X')
    return pad(hexadecimal(Buffer.from(whole).subarray(0, precision), directive), directive);
  const text = precision === undefined ? whole : [...whole.slice(0, 2 * precision)].slice(0, precision).join('');
  if (verb === 'q' && flags.includes('#') && !/[`\x7f\ufeff]|[^\t -\uffff]/.test(text))
    return pad(`\`${text}\``, directive);
  if (verb === 'q' || (verb === 'v' && flags.includes('#'))) return pad(quoted(text, directive), directive);
  return verb === 's' || verb === 'v' ? pad(text, directive) : undefined;
}

function hexadecimal(bytes: Buffer, { flags, verb }: Directive): string {
  const prefix = flags.includes('#') && bytes.length > 0 ? '0x' : '';
  const digits = bytes.toString('hex');
  const text = prefix + (flags.includes(' ') ? digits.replace(/..(?!$)/g, `$& ${prefix}`) : digits);
  return verb === 'X' ? text.toUpperCase() : text;
}

function codePointName(point: bigint | number, digits = 4): string {
  return `U+${point.toString(16).toUpperCase().padStart(digits, '0')}`;
}

/** Go's %#U: "U+002D '-'". */
export function describeCodePoint(point: number): string {
  const character = String.fromCodePoint(point);
  return codePointName(point) + (isPrintable(character) ? ` '${character}'` : '');
}

const RADIXES: Record<string, [radix: number, prefix: string]> = {
  v: [10, ''],
  d: [10, ''],
  b: [2, '0b'],
  o: [8, '0'],
  O: [8, '0o'],
  x: [16, '0x'],
  X: [16, '0X'],
};

function formatCharacter(value: bigint, directive: Directive): string {
  const { verb, flags, precision = 0 } = directive;
  const isValid = value >= 0n && value <= 0x10ffffn;
  const character = isValid ? Buffer.from(String.fromCodePoint(Number(value))).toString() : '\ufffd';
  if (verb === 'c') return character;
  if (verb === 'q')
    return `'${character === '"' ? character : quoted(character, directive).slice(1, -1).replace("'", "\\'")}'`;
  return isValid && flags.includes('#')
    ? describeCodePoint(Number(value))
    : codePointName(BigInt.asUintN(64, value), Math.max(4, precision));
}

function formatInteger(value: bigint, directive: Directive): string | undefined {
  const { verb, flags, precision, width = 0 } = directive;
  if ('cqU'.includes(verb)) return pad(formatCharacter(value, directive), directive);
  const [radix, prefix] = RADIXES[verb] ?? [];
  if (!radix) return undefined;
  const spacePadded = { ...directive, flags: flags.replaceAll('0', '') };
  if (precision === 0 && value === 0n) return pad('', spacePadded);
  const sign = signOf(value < 0n, directive);
  const digits = (value < 0n ? -value : value)
    .toString(radix)
    .padStart(precision ?? (fillsWithZeros(directive) ? width - sign.length : 0), '0');
  const hasPrefix = verb === 'O' || (flags.includes('#') && !(verb === 'o' && digits.startsWith('0')));
  return pad(sign + (hasPrefix ? prefix : '') + (verb === 'X' ? digits.toUpperCase() : digits), spacePadded);
}

function formatFloat(value: number, directive: Directive): string | undefined {
  const { verb, precision, width = 0 } = directive;
  const size = Math.abs(value);
  let digits: string;
  if ('fF'.includes(verb)) digits = toFixed(size, precision ?? 6);
  else if ('eE'.includes(verb)) digits = goExponent(size.toExponential(Math.min(precision ?? 6, 100)));
  else if ('vgG'.includes(verb)) digits = general(size, precision);
  else return undefined;
  const sign = signOf(value < 0, directive);
  if (fillsWithZeros(directive)) digits = digits.padStart(width - sign.length, '0');
  return pad(sign + ('EG'.includes(verb) ? digits.toUpperCase() : digits), directive);
}

/** Go rounds an exact half to the even digit, where JavaScript rounds it up. */
export function toFixed(value: number, places: number): string {
  // JavaScript would use an exponent for numbers this large.
  if (Number.isInteger(value) && value >= 1e21) return BigInt(value) + toFixed(0, places).slice(1);
  const rounded = value.toFixed(Math.min(places, 100));
  if (places > 20) return rounded + '0'.repeat(Math.max(0, places - 100));
  const exact = value.toFixed(places + 40);
  const isHalf = /[02468]\.?50{39}$/.test(exact);
  return isHalf ? exact.slice(0, -40).replace(/\.$/, '') : rounded;
}

/** Go's %g. It prints `precision` significant digits, or the fewest digits that identify the number. */
export function general(value: number, precision: number | undefined): string {
  const exponent = Number(value.toExponential().split('e')[1]);
  const places = precision === undefined ? undefined : Math.min(Math.max(precision, 1), 100) - 1;
  const isExact = places !== undefined && places >= exponent && exponent >= 0;
  const rounded =
    places === undefined ? value : Number(isExact ? toFixed(value, places - exponent) : value.toExponential(places));
  const shown = Number(rounded.toExponential().split('e')[1]);
  return shown < -4 || shown >= (places === undefined ? 6 : places + 1)
    ? goExponent(rounded.toExponential())
    : String(rounded);
}

function goExponent(text: string): string {
  return text.replace(/e([+-])(\d)$/, 'e$10$2');
}

function signOf(isNegative: boolean, { flags, verb }: Directive): string {
  if (isNegative) return '-';
  return flags.includes('+') && verb !== 'v' ? '+' : flags.includes(' ') ? ' ' : '';
}

function fillsWithZeros({ flags }: Directive): boolean {
  return flags.includes('0') && !flags.includes('-');
}

export function pad(text: string, { flags, width }: Directive): string {
  const missing = width ? Math.max(0, width - [...text.slice(0, 2 * width)].length) : 0;
  return flags.includes('-') ? text + ' '.repeat(missing) : (flags.includes('0') ? '0' : ' ').repeat(missing) + text;
}
