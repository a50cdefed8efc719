import { BerthError } from '../base/errors.ts';
import { cut } from '../base/text.ts';
import { parseRecord } from './csv.ts';

/** Converts "key=value" items to a map. A key with no value maps to "", and the last item for a key wins. */
export function pairsToMap(items: readonly string[], separator = '='): Record<string, string> {
  return Object.fromEntries(items.map((item) => cut(item, separator)).map(([key, value]) => [key, value ?? '']));
}

export function mapToPairs(map: Record<string, string> | null | undefined): string[] {
  return Object.entries(map ?? {}).map(([key, value]) => `${key}=${value}`);
}

/** The handler for each key of a "key=value,key=value" option. */
export type FieldReaders = Record<string, (value: string, key: string) => unknown>;

/** Parses an option such as "type=bind,src=/a,ro". Only keys in `switches` may omit the value, which is then "true". */
export function readFields(text: string, readers: FieldReaders, switches: readonly string[] = []): void {
  for (const field of parseRecord(text)) {
    const [written, given] = cut(field, '=');
    const key = written.toLowerCase();
    const value = given ?? (switches.includes(key) ? 'true' : undefined);
    if (value === undefined) throw new BerthError(`invalid field '${field}' must be a key=value pair`);
    if (!Object.hasOwn(readers, key)) throw new BerthError(`unexpected key '${key}' in '${field}'`);
    readers[key]?.(value, key);
  }
}

/** The reverse of parseCsv. Entries that are false or undefined are left out. */
export function joinFields(fields: readonly (string | false | undefined)[]): string {
  const present = fields.filter((field): field is string => Boolean(field));
  return present.map((field) => (/[",\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field)).join(',');
}
