import { BerthError } from '../../base/errors.ts';
import { cut } from '../../base/text.ts';
import type { Labels } from '../../engine/types/container.ts';
import { type Filters, filterValues } from '../../values/filters.ts';
import { parseTimestamp } from '../../values/timestamp.ts';

/** A prune's filters, judged as the engine judges them. */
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
    return this.values(name).some((value) => value === 'true' || value === '1');
  }

  isOldEnough(time: number | string): boolean {
    return (typeof time === 'number' ? time : Date.parse(time) / 1000) <= this.until;
  }

  /** An object must have every `label`, and is spared only if it has every `label!`. */
  admitsLabels(labels: Labels | null | undefined): boolean {
    const has = (pair: string): boolean => {
      const [key, value] = cut(pair, '=');
      return Object.hasOwn(labels ?? {}, key) && (value === undefined || labels?.[key] === value);
    };
    const sparing = this.values('label!');
    return this.values('label').every(has) && !(sparing.length > 0 && sparing.every(has));
  }
}
