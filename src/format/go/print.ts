import { type Directive, formatScalar, pad } from './print-scalar.ts';
import { dereference, GoMap, Named, Pointer, Slice, Struct, typeName, underlying, type Value } from './values.ts';

/** Go also rejects wider fields. */
const MAX_WIDTH = 1e6;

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

/**
 * Matches flags, a width, a precision and a verb. Each of the last three may be preceded by an operand index in
 * brackets.
 */
const DIRECTIVE = /%([-+# 0]*)(\[[^\]]*\])?(\*|\d+)?(?:\.(?=.)(\[[^\]]*\])?(\*|\d*))?(\[[^\]]*\])?(.?)/gsu;

export function sprintf(template: string, values: readonly Value[]): string {
  let next = 0;
  let reordered = false;
  let complaints = '';
  let hasBadIndex = false;
  const moveTo = (index: string | undefined): void => {
    if (index === undefined) return;
    const number = /^\[\d+\]$/.test(index) ? Number(index.slice(1, -1)) : 0;
    reordered = true;
    if (number >= 1 && number <= values.length) next = number - 1;
    else hasBadIndex = true;
  };
  const size = (index: string | undefined, written: string | undefined, name: 'WIDTH' | 'PREC'): number | undefined => {
    moveTo(index);
    if (written === undefined) return undefined;
    if (index && written && written !== '*') hasBadIndex = true;
    const amount = written === '*' ? underlying(values[next++]) : BigInt(written);
    if (typeof amount === 'bigint' && amount <= MAX_WIDTH && amount >= (name === 'WIDTH' ? -MAX_WIDTH : 0))
      return Number(amount);
    complaints += `%!(BAD${name})`;
    return undefined;
  };
  const text = template.replace(DIRECTIVE, (_, flags, wideAt, wide, preciseAt, precise, index, verb) => {
    [complaints, hasBadIndex] = ['', false];
    const width = size(wideAt, wide, 'WIDTH') ?? 0;
    const precision = size(preciseAt, precise, 'PREC');
    moveTo(index);
    if (verb === '%' || verb === '') return complaints + (verb || '%!(NOVERB)');
    if (hasBadIndex || next >= values.length) return `${complaints}%!${verb}(${hasBadIndex ? 'BADINDEX' : 'MISSING'})`;
    const directive = { flags: width < 0 ? `${flags}-` : flags, width: Math.abs(width), precision, verb };
    return complaints + format(values[next++], directive);
  });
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
    // Go prints an address for most pointers inside a value. We print the target, which is more useful.
    const target = dereference(value);
    return (target instanceof Struct && !target.traits.text ? '&' : '') + each(target);
  }
  if (value instanceof Pointer && goSyntax) return `(${value.type})(nil)`;
  if (value === null || value === undefined || value instanceof Pointer)
    return verb === 'v' ? pad('<nil>', directive) : `%!${verb}(<nil>)`;
  const ownText =
    value instanceof Named ? value.traits.text : value instanceof Struct ? value.traits.text?.() : undefined;
  if (ownText !== undefined && 'vsqxX'.includes(verb) && !goSyntax) return each(ownText);
  if (value instanceof Slice) {
    if (value.elementType === 'uint8' && 'sqxX'.includes(verb))
      return each(Buffer.from(value.items.map(Number)).toString());
    if (goSyntax) return typeName(value) + (value.isNil ? '(nil)' : `{${value.items.map(each).join(', ')}}`);
    return `[${value.items.map(each).join(' ')}]`;
  }
  if (value instanceof GoMap) {
    const pairs = value.sorted().map(([key, member]) => `${each(key)}:${each(member)}`);
    if (goSyntax) return typeName(value) + (value.traits.isNil ? '(nil)' : `{${pairs.join(', ')}}`);
    return `map[${pairs.join(' ')}]`;
  }
  if (value instanceof Struct) {
    const named = verb === 'v' && /[+#]/.test(flags);
    const fields = value.fields.map((field) => (named ? `${field.name}:` : '') + each(field.get()));
    return goSyntax ? `${value.type}{${fields.join(', ')}}` : `{${fields.join(' ')}}`;
  }
  const base = value instanceof Named ? value.base : value;
  // If the verb does not apply, Go still formats the value with the directive's flags and width.
  return (
    formatScalar(base, directive) ?? `%!${verb}(${typeName(value)}=${formatScalar(base, { ...directive, verb: 'v' })})`
  );
}
