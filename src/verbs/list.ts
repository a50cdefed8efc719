import { BerthError } from '../base/errors.ts';
import { quote } from '../base/text.ts';
import type { Io } from '../cli/io.ts';
import type { Completion } from '../flags/completion.ts';
import { type Flag, flag } from '../flags/flag.ts';
import { compareNaturally } from '../format/human.ts';
import { type ListChoice, ListFormat, type Listing } from '../listings/listing.ts';
import type { Filters, SplitFilters } from '../values/filters.ts';

export const formatFlag = flag.string(
  '--format',
  'Output format: table, json, a Go template, or "table" followed by a template',
  { complete: ['json', 'table'], defaultText: 'table' },
);
export const noTruncFlag = flag.boolean('--no-trunc', 'Print IDs and long values in full');

/** The flags of every `ls`. */
export function listFlags(
  key: string,
  filters: Completion,
  { negatable = false } = {},
): { format: typeof formatFlag; quiet: Flag<boolean>; filters: Flag<Filters> } {
  const filterHelp = `List only what matches name=value${negatable ? ', or leave it out with name!=value' : ''}`;
  return {
    format: formatFlag,
    quiet: flag.boolean('-q, --quiet', `Print only ${key}`),
    filters: flag.filters('-f, --filter', filterHelp, { complete: filters }),
  };
}

/**
 * Lists what matches the filters, without the rows that a KEY!=VALUE filter names. The engine is asked what KEY=VALUE
 * matches, so that the two forms always agree. A row is left out if any of its `keysOf` is among those matches.
 */
export async function listExcluding<Row>(
  { wanted, unwanted }: SplitFilters,
  list: (filters: Filters, isExclusion: boolean) => Promise<Row[]>,
  keysOf: (row: Row) => string[],
): Promise<Row[]> {
  // The exclusions are read last. In the other order, an object that was created in between would escape them.
  const rows = await list(wanted, false);
  if (unwanted.length === 0) return rows;
  const excluded = new Set((await Promise.all(unwanted.map((filter) => list([filter], true)))).flat().flatMap(keysOf));
  return rows.filter((row) => !keysOf(row).some((key) => excluded.has(key)));
}

/** `configured` is config.json's format for this kind of object. It applies when neither flag is given. */
export function chooseFormat<Row>(
  listing: Listing<Row>,
  { format, quiet }: ListChoice,
  configured?: string,
): ListFormat<Row> {
  return new ListFormat(listing, { format: format || (quiet ? undefined : configured), quiet });
}

export function printList<Row>(
  io: Io,
  listing: Listing<Row>,
  rows: readonly Row[],
  choice: ListChoice,
  configured?: string,
): void {
  io.stdout.write(chooseFormat(listing, choice, configured).render(rows));
}

export interface Order<Row> {
  field: string;
  compare(a: Row, b: Row): number;
}

/** Declares --sort. Text sorts in natural order, and numbers by value. Synonyms are accepted but not listed in help. */
export function sortFlag<Row>(
  fields: Record<string, (row: Row) => string | number>,
  synonyms: Record<string, string> = {},
): Flag<Order<Row> | undefined> {
  const names = Object.keys(fields);
  const parse = (text: string): Order<Row> => {
    const typed = text.replace(/^-/, '').toLowerCase();
    const name = (Object.hasOwn(synonyms, typed) && synonyms[typed]) || typed;
    const keyOf = Object.entries(fields).find(([field]) => field === name)?.[1];
    if (!keyOf) throw new BerthError(`cannot sort by ${quote(typed)}: choose from ${names.join(', ')}`);
    const direction = text.startsWith('-') ? -1 : 1;
    const compare = (a: Row, b: Row): number => {
      const [x, y] = [keyOf(a), keyOf(b)];
      return direction * (typeof x === 'number' ? x - Number(y) : compareNaturally(x, String(y)));
    };
    return { field: name, compare };
  };
  const complete = [...names, ...names.map((name) => `-${name}`)];
  return flag.of('field', parse)('--sort', `Sort by ${names.join(', ')}; a "-" before the field reverses the order`, {
    complete,
    own: true,
  });
}
