const ESCAPES: Record<string, string> = {
  '\x07': '\\a',
  '\b': '\\b',
  '\f': '\\f',
  '\n': '\\n',
  '\r': '\\r',
  '\t': '\\t',
  '\v': '\\v',
  '"': '\\"',
  '\\': '\\\\',
};

/** Double-quotes text as Go's %q does, which is how docker shows values in errors and tables. */
export function quote(text: string): string {
  return `"${text.replace(/["\\]|[^ -~]/gu, escapeCharacter)}"`;
}

function escapeCharacter(character: string): string {
  return ESCAPES[character] ?? (isPrintable(character) ? character : escapeCodePoint(character));
}

export function isPrintable(character: string): boolean {
  return /[ \p{L}\p{M}\p{N}\p{P}\p{S}]/u.test(character);
}

/** As in a Go string: \x7f, \u00e9 or \U0001f600. */
export function escapeCodePoint(character: string): string {
  const point = character.codePointAt(0) ?? 0;
  const [letter, digits] = point < 0x80 ? ['x', 2] : point < 0x10000 ? ['u', 4] : ['U', 8];
  return `\\${letter}${point.toString(16).padStart(digits, '0')}`;
}

/** Splits at the first separator. The second part is undefined when there is none. */
export function cut(text: string, separator: string): [before: string, after: string | undefined] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + separator.length)];
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Compares text by code unit, independently of the locale, as Go does. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Escapes text for a URL's query as Go does, with "+" for a space. */
export function queryEscape(text: string): string {
  const escapeByte = (byte: string): string =>
    byte === ' ' ? '+' : `%${Buffer.from(byte, 'latin1').toString('hex').toUpperCase()}`;
  return Buffer.from(text)
    .toString('latin1')
    .replace(/[^\w.~-]/g, escapeByte);
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Adds the prefix that docker gives to warnings. */
export function asWarning(message: string): string {
  return `WARNING: ${message}`;
}
