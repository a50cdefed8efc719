import { quote } from '../../base/text.ts';
import {
  dereference,
  GoMap,
  Named,
  Pointer,
  Slice,
  Struct,
  typeName,
  underlying,
  type Value,
  ValueError,
} from './values.ts';

/** Go refuses wider fields too. */
const MAX_WIDTH = 1e6;

interface Directive {
  flags: string;
  width?: number;
  precision?: number;
  verb: string;
}

const PLAIN: Directive = { flags: '', verb: 'v' };

/** A value as Go's %v prints it. */
export function show(value: Value): string {
  return typeof value === 'string' ? value : format(value, PLAIN);
}

/** Go's print: a space goes between two operands when neither is a string. */
export function sprint(values: readonly Value[]): string {
  const isText = (value: Value): boolean => typeof underlying(value) === 'string';
  return values
    .map((value, at) => (at > 0 && !isText(value) && !isText(values[at - 1]) ? ' ' : '') + show(value))
    .join('');
}

export function sprintf(template: string, values: readonly Value[]): string {
  let next = 0;
  let reordered = false;
  const size = (written: string | undefined): number | undefined => {
    const amount =
      written === '*' ? Number(underlying(values[next++])) || 0 : written === undefined ? undefined : Number(written);
    if (amount && Math.abs(amount) > MAX_WIDTH) throw new ValueError(`a width or precision is over ${MAX_WIDTH}`);
    return amount;
  };
  const text = template.replace(
    /%([-+# 0]*)(\*|\d+)?(?:\.(\*|\d*))?(?:\[(\d+)\])?(.?)/gsu,
    (_, flags, wide, precise, index, verb) => {
      const [width, precision] = [size(wide), size(precise)];
      if (verb === '%') return '%';
      if (verb === '') return '%!(NOVERB)';
      if (index) {
        reordered = true;
        next = Number(index) - 1;
      }
      if (next < 0 || next >= values.length) return `%!${verb}(${index ? 'BADINDEX' : 'MISSING'})`;
      return format(values[next++], {
        flags: width && width < 0 ? `${flags}-` : flags,
        width: width && Math.abs(width),
        precision,
        verb,
      });
    },
  );
  const extra = reordered ? [] : values.slice(next);
  return extra.length > 0 ? `${text}%!(EXTRA ${extra.map(typed).join(', ')})` : text;
}

function typed(value: Value): string {
  return value === null || value === undefined ? '<nil>' : `${typeName(value)}=${show(value)}`;
}

function format(value: Value, directive: Directive): string {
  const { verb, flags } = directive;
  const goSyntax = verb === 'v' && flags.includes('#');
  const each = (item: Value): string => format(item, directive);
  if (verb === 'T') return pad(typeName(value), directive);
  if (value instanceof Pointer && value.target !== null) {
    // Go prints an address for most pointers inside a value. What they point at is of more use.
    const target = dereference(value);
    return (target instanceof Struct && !target.traits.text ? '&' : '') + each(target);
  }
  if (value === null || value === undefined || value instanceof Pointer)
    return verb === 'v' ? pad('<nil>', directive) : `%!${verb}(<nil>)`;
  const ownText =
    value instanceof Named ? value.traits.text : value instanceof Struct ? value.traits.text?.() : undefined;
  if (ownText !== undefined && 'vsq'.includes(verb)) return each(ownText);
  if (value instanceof Slice) {
    if (value.elementType === 'uint8' && 'sqx'.includes(verb))
      return each(Buffer.from(value.items.map(Number)).toString());
    if (goSyntax) return typeName(value) + (value.isNil ? '(nil)' : `{${value.items.map(each).join(', ')}}`);
    return `[${value.items.map(each).join(' ')}]`;
  }
  if (value instanceof GoMap) {
    const pairs = value.sorted().map(([key, member]) => `${each(key)}:${each(member)}`);
    return goSyntax ? `${typeName(value)}{${pairs.join(', ')}}` : `map[${pairs.join(' ')}]`;
  }
  if (value instanceof Struct) {
    const named = verb === 'v' && /[+#]/.test(flags);
    const fields = value.fields.map((field) => (named ? `${field.name}:` : '') + each(field.get()));
    return goSyntax ? `${value.type}{${fields.join(', ')}}` : `{${fields.join(' ')}}`;
  }
  return formatScalar(value instanceof Named ? value.base : value, directive) ?? `%!${verb}(${typed(value)})`;
}

function formatScalar(value: string | boolean | bigint | number, directive: Directive): string | undefined {
  if (typeof value === 'string') return formatString(value, directive);
  if (typeof value === 'bigint') return formatInteger(value, directive);
  if (typeof value === 'number') return formatFloat(value, directive);
  return 'vt'.includes(directive.verb) ? pad(String(value), directive) : undefined;
}

function formatString(whole: string, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  const text = precision === undefined ? whole : [...whole].slice(0, precision).join('');
  if (verb === 'q' && flags.includes('#') && !/[`\n]/.test(text)) return pad(`\`${text}\``, directive);
  if (verb === 'q' || (verb === 'v' && flags.includes('#'))) return pad(quote(text), directive);
  if (verb === 's' || verb === 'v') return pad(text, directive);
  if (verb !== 'x' && verb !== 'X') return undefined;
  const hex = Buffer.from(text)
    .toString('hex')
    .replace(/..(?!$)/g, flags.includes(' ') ? '$& ' : '$&');
  return pad(verb === 'X' ? hex.toUpperCase() : hex, directive);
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

function formatInteger(value: bigint, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  const character = value >= 0n && value <= 0x10ffffn ? String.fromCodePoint(Number(value)) : '\ufffd';
  if (verb === 'c') return pad(character, directive);
  if (verb === 'q') return pad(`'${quote(character).slice(1, -1)}'`, directive);
  if (verb === 'U') return pad(`U+${value.toString(16).toUpperCase().padStart(4, '0')}`, directive);
  const [radix, prefix] = RADIXES[verb] ?? [];
  if (!radix) return undefined;
  const digits = (value < 0n ? -value : value).toString(radix).padStart(precision ?? 0, '0');
  const shown = (flags.includes('#') || verb === 'O' ? prefix : '') + (verb === 'X' ? digits.toUpperCase() : digits);
  return signed(
    value < 0n,
    shown,
    precision === undefined ? directive : { ...directive, flags: flags.replaceAll('0', '') },
  );
}

function formatFloat(value: number, directive: Directive): string | undefined {
  const { verb, precision } = directive;
  const size = Math.abs(value);
  let digits: string;
  if ('fF'.includes(verb)) digits = toFixed(size, precision ?? 6);
  else if ('eE'.includes(verb)) digits = goExponent(size.toExponential(Math.min(precision ?? 6, 100)));
  else if ('vgG'.includes(verb)) digits = general(size, precision);
  else return undefined;
  return signed(value < 0, 'EG'.includes(verb) ? digits.toUpperCase() : digits, directive);
}

/** Go rounds an exact half to the even digit, where JavaScript rounds it up. */
export function toFixed(value: number, places: number): string {
  const rounded = value.toFixed(Math.min(places, 100));
  if (places > 20) return rounded;
  const exact = value.toFixed(places + 40);
  const isHalf = /[02468]\.?50{39}$/.test(exact);
  return isHalf ? exact.slice(0, -40).replace(/\.$/, '') : rounded;
}

/** Go's %g: `precision` significant digits, or as few as tell the number apart. */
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

function signed(isNegative: boolean, digits: string, directive: Directive): string {
  const { flags, width = 0, verb } = directive;
  const sign = isNegative ? '-' : flags.includes('+') && verb !== 'v' ? '+' : flags.includes(' ') ? ' ' : '';
  const zeroFilled = flags.includes('0') && !flags.includes('-');
  return pad(sign + (zeroFilled ? digits.padStart(width - sign.length, '0') : digits), directive);
}

function pad(text: string, { flags, width }: Directive): string {
  const missing = width ? Math.max(0, width - [...text].length) : 0;
  return flags.includes('-') ? text + ' '.repeat(missing) : (flags.includes('0') ? '0' : ' ').repeat(missing) + text;
}
