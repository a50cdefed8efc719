import { BerthError } from '../../base/errors.ts';
import { cut } from '../../base/text.ts';
import type { Labels } from '../../engine/types/container.ts';
import { type Filters, filterValues } from '../../values/filters.ts';
import { parseTimestamp } from '../../values/timestamp.ts';

/** A prune's filters, evaluated in the same way as the engine evaluates them. */
export class PruneFilters {
  /** In Unix seconds. */
  private readonly until: number = Infinity;

  constructor(
    private readonly filters: Filters,
    known: readonly string[],
  ) {
    const unknown = filters.find(([name]) => !known.includes(name));
    if (unknown) throw new BerthError(`invalid filter '${unknown[0]}'`);
    const [until, another] = new Set(this.values('until'));
    if (another !== undefined) throw new BerthError('more than one until filter specified');
    if (until !== undefined) this.until = Number(parseTimestamp(until));
  }

  values(name: string): string[] {
    return filterValues(this.filters, name);
  }

  isTrue(name: string): boolean {
    const values = this.values(name);
    const [yes, no] = [
      ['true', '1'],
      ['false', '0'],
    ].map((words) => words.some((word) => values.includes(word)));
    if (values.length > 0 && yes === no) throw new BerthError(`invalid filter '${name}=[${values.join(' ')}]'`);
    return Boolean(yes);
  }

  /** The filters other than `name`, for the engine to apply. */
  without(name: string): Filters {
    return this.filters.filter((filter) => filter[0] !== name);
  }

  isOldEnough(time: number | string): boolean {
    return (typeof time === 'number' ? time : Date.parse(time) / 1000) <= this.until;
  }

  /** Lists give times in whole seconds, so the exact time is fetched for an object from the same second as `until`. */
  async oldEnough<T extends { Created: number }>(
    listed: readonly T[],
    exactTimeOf: (item: T) => Promise<string | undefined>,
  ): Promise<T[]> {
    const found: T[] = [];
    for (const item of listed) {
      const exact = item.Created === Math.floor(this.until) ? await exactTimeOf(item) : undefined;
      if (this.isOldEnough(exact ?? item.Created)) found.push(item);
    }
    return found;
  }

  /** An object must have every `label` to be pruned. It is excluded only if it has every `label!`. */
  admitsLabels(labels: Labels | null | undefined): boolean {
    const has = (pair: string): boolean => {
      const [key, value] = cut(pair, '=');
      return Object.hasOwn(labels ?? {}, key) && (value === undefined || labels?.[key] === value);
    };
    const sparing = this.values('label!');
    return this.values('label').every(has) && !(sparing.length > 0 && sparing.every(has));
  }
}
