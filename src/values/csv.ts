import { BerthError } from '../base/errors.ts';

/** Splits one comma-separated record, in which a field may be double-quoted: `a,"b,c"`. Empty text has no fields. */
export function parseCsv(text: string): string[] {
  if (text === '') return [];
  const field = /"([^"]*(?:""[^"]*)*)"|[^",\n]*/y;
  const fields: string[] = [];
  for (let at = 0; ; at++) {
    field.lastIndex = at;
    const [written = '', quoted] = field.exec(text) ?? [];
    fields.push(quoted === undefined ? written : quoted.replaceAll('""', '"'));
    at += written.length;
    if (/^\r?\n?$/.test(text.slice(at))) return fields;
    if (text[at] === '\n') throw new BerthError('a line break must be inside a quoted field');
    if (text[at] !== ',') throw new BerthError(`misplaced or missing " at column ${at + 1}: quote a whole field`);
  }
}
