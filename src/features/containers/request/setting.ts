import type { Environment } from '../../../base/environment.ts';
import { BerthError } from '../../../base/errors.ts';
import type { CreateRequest, Labels } from '../../../engine/types/container.ts';
import type { Flag, FlagValues } from '../../../flags/flag.ts';
import { mapToPairs, pairsToMap } from '../../../values/pairs.ts';

/** The inputs other than flags that affect a container's configuration. */
export interface RequestInputs {
  env: Environment;
  /** The engine's operating system. */
  os: string;
  /** Proxy variables from config.json, as "NAME=value". */
  proxies: readonly string[];
}

/** A flag of `run` and `create`, with functions that apply it to a request and read it back from one. */
export interface Setting<T> extends Flag<T> {
  /** Every setting is applied in declaration order, whether or not its flag was given. */
  apply(value: T, request: CreateRequest, inputs: RequestInputs): void;
  /** Returns the flag values that reproduce this setting, for `runlike`. A switch that is on has the value "true". */
  reverse(request: CreateRequest): readonly string[];
}

export function setting<T>(flag: Flag<T>, apply: Setting<T>['apply'], reverse: Setting<T>['reverse']): Setting<T> {
  return { ...flag, apply, reverse };
}

/**
 * Adds a check that runs when the request is built, not when flags are parsed. `faultOf` returns an error message or
 * false.
 */
export function checkedBy<T>(plain: Setting<T>, faultOf: (value: T) => string | false): Setting<T> {
  return {
    ...plain,
    apply(value, request, inputs) {
      const fault = faultOf(value);
      if (fault) throw new BerthError(fault);
      plain.apply(value, request, inputs);
    },
  };
}

export function applySettings<Set extends Record<string, Setting<unknown>>>(
  settings: Set,
  values: FlagValues<Set>,
  request: CreateRequest,
  inputs: RequestInputs,
): void {
  for (const [key, { apply }] of Object.entries(settings)) apply(values[key], request, inputs);
}

/** The `reverse` function for a flag whose effect is read back by another flag. */
export const coveredElsewhere = (): string[] => [];

type Show<T> = (value: T) => string;

/** The names of the fields of a section that can hold a `T`. */
export type FieldFor<Section, T> = {
  [Key in keyof Section]-?: [T] extends [Section[Key]] ? Key : never;
}[keyof Section];

/** Declares flags that each set one field of a section. An unknown field or a wrong type is a compile error. */
class SectionFields<Section> {
  constructor(private readonly sectionOf: (request: CreateRequest) => Section) {}

  /** With `zeroCounts`, a value of 0 or false differs from an unset value. */
  field<T>(
    key: FieldFor<Section, NoInfer<NonNullable<T>>>,
    flag: Flag<T>,
    { show = String, zeroCounts }: { show?: Show<NonNullable<T>>; zeroCounts?: boolean } = {},
  ): Setting<T> {
    const { read, write } = this.access<NonNullable<T>>(key);
    return setting(
      flag,
      (value, request) => value === undefined || value === null || write(request, value),
      (request) => {
        const value = read(request);
        return value === undefined || (!value && !zeroCounts) ? [] : [show(value)];
      },
    );
  }

  /** A repeated flag. */
  list<T>(
    key: FieldFor<Section, NoInfer<T>[]>,
    flag: Flag<readonly T[]>,
    { show = String, tidy }: { show?: Show<T>; tidy?: (items: readonly T[]) => T[] } = {},
  ): Setting<readonly T[]> {
    const { read, write } = this.access<T[]>(key);
    return setting(
      flag,
      (items, request) => items.length === 0 || write(request, tidy?.(items) ?? [...items]),
      (request) => (read(request) ?? []).map((item) => show(item)),
    );
  }

  /** A repeated "key=value" flag. */
  map(key: FieldFor<Section, Labels>, flag: Flag<readonly string[]>): Setting<readonly string[]> {
    const { read, write } = this.access<Labels>(key);
    return setting(
      flag,
      (pairs, request) => pairs.length === 0 || write(request, pairsToMap(pairs)),
      (request) => mapToPairs(read(request)),
    );
  }

  /**
   * The compiler checks the key against `T` where a flag is declared, but cannot see that here, so casts are needed.
   */
  private access<T>(key: keyof Section): {
    read(request: CreateRequest): T | undefined;
    write(request: CreateRequest, value: T): void;
  } {
    return {
      read: (request) => (this.sectionOf(request)[key] ?? undefined) as T | undefined,
      write: (request, value) => {
        this.sectionOf(request)[key] = value as Section[keyof Section];
      },
    };
  }
}

export const config = new SectionFields((request) => request.Config);
export const host = new SectionFields((request) => request.HostConfig);
