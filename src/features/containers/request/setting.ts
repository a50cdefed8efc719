import type { Environment } from '../../../base/environment.ts';
import type { Config, CreateRequest } from '../../../engine/types/container.ts';
import type { Flag, FlagValues } from '../../../flags/flag.ts';
import { mapToPairs, pairsToMap } from '../../../values/pairs.ts';

/** What, besides its flags, decides a container's configuration. */
export interface RequestInputs {
  env: Environment;
  /** The engine's system. */
  os: string;
  /** Proxy variables from config.json, as "NAME=value". */
  proxies: readonly string[];
}

/** A flag of `run` and `create`, with its effect on the request and the way back. */
export interface Setting<T> extends Flag<T> {
  /** Settings are applied in the order of their declaration, given or not. */
  apply(value: T, request: CreateRequest, inputs: RequestInputs): void;
  /** The values that would give a container this part of its configuration, for `runlike`. A switch's is "true". */
  reverse(request: CreateRequest): readonly string[];
}

export function setting<T>(flag: Flag<T>, apply: Setting<T>['apply'], reverse: Setting<T>['reverse']): Setting<T> {
  return { ...flag, apply, reverse };
}

export function applySettings<Set extends Record<string, Setting<unknown>>>(
  settings: Set,
  values: FlagValues<Set>,
  request: CreateRequest,
  inputs: RequestInputs,
): void {
  for (const [key, { apply }] of Object.entries(settings)) apply(values[key], request, inputs);
}

/** For a flag whose effect another flag's reverse covers. */
export const coveredElsewhere = (): string[] => [];

type Show<T> = (value: T) => string;

/** A field of the request: "Hostname" in Config, or "Host.Memory" in HostConfig. */
type Place = keyof Config | `Host.${string}`;

function locate(request: CreateRequest, place: Place): [holder: Record<string, unknown>, key: string] {
  return place.startsWith('Host.')
    ? [request.HostConfig, place.slice(5)]
    : [request.Config as unknown as Record<string, unknown>, place];
}

function read<T>(request: CreateRequest, place: Place): T | undefined {
  const [holder, key] = locate(request, place);
  return (holder[key] ?? undefined) as T | undefined;
}

function write(request: CreateRequest, place: Place, value: unknown): void {
  const [holder, key] = locate(request, place);
  holder[key] = value;
}

/** A flag that is one field. With `zeroCounts`, giving 0 or false differs from not giving it. */
export function field<T>(
  place: Place,
  flag: Flag<T>,
  { show = String, zeroCounts }: { show?: Show<NonNullable<T>>; zeroCounts?: boolean } = {},
): Setting<T> {
  return setting(
    flag,
    (value, request) => value === undefined || write(request, place, value),
    (request) => {
      const value = read<NonNullable<T>>(request, place);
      return value === undefined || (!value && !zeroCounts) ? [] : [show(value)];
    },
  );
}

/** A repeated flag that is a list. */
export function listField<T>(
  place: Place,
  flag: Flag<readonly T[]>,
  { show = String, tidy }: { show?: Show<T>; tidy?: (items: readonly T[]) => readonly T[] } = {},
): Setting<readonly T[]> {
  return setting(
    flag,
    (items, request) => items.length === 0 || write(request, place, tidy?.(items) ?? [...items]),
    (request) => (read<T[]>(request, place) ?? []).map((item) => show(item)),
  );
}

/** A repeated "key=value" flag that is a map. */
export function mapField(place: Place, flag: Flag<readonly string[]>): Setting<readonly string[]> {
  return setting(
    flag,
    (pairs, request) => pairs.length === 0 || write(request, place, pairsToMap(pairs)),
    (request) => mapToPairs(read(request, place)),
  );
}
