import { BerthError } from '../base/errors.ts';

const UNCLOSED = 'extraneous or missing " in quoted-field';

/** Splits one comma-separated record, in which a field may be double-quoted: `a,"b,c"`. Empty text has no fields. */
export function parseCsv(written: string): string[] {
  if (written === '') return [];
  const text = written.replace(/\r(?=\n|$)/g, '');
  const field = /"([^"]*(?:""[^"]*)*)("?)|[^",\n]*/y;
  const fields: string[] = [];
  for (let at = text.search(/[^\n]|$/); ; at++) {
    field.lastIndex = at;
    const [whole = '', quoted, closingQuote] = field.exec(text) ?? [];
    fields.push(quoted === undefined ? whole : quoted.replaceAll('""', '"'));
    at += whole.length;
    if (closingQuote === '') throw quotingError(text, at, UNCLOSED);
    if (text[at] === ',') continue;
    if (/^\n*$/.test(text.slice(at))) return fields;
    // docker silently drops any further lines.
    if (text[at] === '\n') throw new BerthError('a line break must be inside a quoted field');
    throw closingQuote ? quotingError(text, at - 1, UNCLOSED) : quotingError(text, at, 'bare " in non-quoted-field');
  }
}

/** Parses a value that must not be empty. docker's whole error message for an empty value is "EOF". */
export function parseRecord(text: string): string[] {
  if (text === '') throw new BerthError('EOF');
  return parseCsv(text);
}

function quotingError(text: string, at: number, fault: string): BerthError {
  const lines = text.slice(0, at).split('\n');
  const column = Buffer.byteLength(lines.at(-1) ?? '') + 1;
  return new BerthError(`parse error on line ${lines.length}, column ${column}: ${fault}`);
}
