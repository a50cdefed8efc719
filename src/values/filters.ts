import { BerthError } from '../base/errors.ts';
import { cut } from '../base/text.ts';

/** The `--filter name=value` pairs of a command, in the order given. */
export type Filters = readonly (readonly [name: string, value: string])[];

/** An empty argument adds nothing, as in docker. */
export function parseFilter(text: string): Filters {
  if (text === '') return [];
  const [name, value] = cut(text, '=');
  if (value === undefined) throw new BerthError('bad format of filter (expected name=value)');
  return [[name.trim().toLowerCase(), value.trim()]];
}

/**
 * Rejects empty values in filters that choose a command's targets. An unset shell variable must not select everything.
 */
export function requireValues(filters: Filters): Filters {
  if (filters.some(([name, value]) => !value || (name === 'label' && /^=|^[^=]*=$/.test(value)))) {
    throw new BerthError('--filter has an empty value; is a shell variable unset?');
  }
  return filters;
}

export interface SplitFilters {
  wanted: Filters;
  unwanted: Filters;
}

/**
 * Separates the filters that were written as KEY!=VALUE, which engines do not accept on lists. They are returned as
 * KEY=VALUE. Their values must not be empty, because leaving out nothing would list everything.
 */
export function splitNegated(filters: Filters): SplitFilters {
  const negated = filters.filter(([name]) => name.endsWith('!'));
  return {
    wanted: filters.filter((filter) => !negated.includes(filter)),
    unwanted: requireValues(negated.map(([name, value]) => [name.slice(0, -1).trim(), value])),
  };
}

/** Keeps an empty argument, so that requireValues sees it. */
export function parseSelector(text: string): Filters {
  return text === '' ? [['', '']] : parseFilter(text);
}

export function filterValues(filters: Filters, name: string): string[] {
  return filters.filter(([key]) => key === name).map(([, value]) => value);
}

/** The value of the engine's `filters` parameter, or undefined for none. */
export function encodeFilters(filters: Filters): string | undefined {
  if (filters.length === 0) return undefined;
  const names = new Map<string, [value: string, isWanted: true][]>(filters.map(([name]) => [name, []]));
  for (const [name, value] of filters) names.get(name)?.push([value, true]);
  return JSON.stringify(Object.fromEntries([...names].map(([name, values]) => [name, Object.fromEntries(values)])));
}
