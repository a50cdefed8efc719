import type { Environment } from '../../../base/environment.ts';
import type { ServiceSpec } from '../../../engine/types/service-spec.ts';
import { anyGiven, type Flag, type FlagSet, type FlagValues } from '../../../flags/flag.ts';
import type { Field } from './parts.ts';

export type ServiceVerb = 'create' | 'update';

/** An object that flags call by name, and a specification by ID. */
export type Reference = readonly [kind: 'network' | 'secret' | 'config', name: string];

/** What, besides its flags, decides a service's specification. References have been looked up beforehand. */
export interface ServiceInputs {
  env: Environment;
  idOf(...reference: Reference): string;
  /** Tells of a flag that is accepted, as docker accepts it, but can have no effect. */
  warn(message: string): void;
}

/** Flags of `service create` and `service update`, with their effect. Values come under the flags' long names. */
export interface ServiceSetting {
  flags: readonly Flag<unknown>[];
  /** The one command that has these flags, unless both do. */
  only?: ServiceVerb;
  /** Does nothing unless one of the flags was given, so that all else stays as it is. */
  apply(values: FlagValues<FlagSet>, spec: ServiceSpec, inputs: ServiceInputs): void;
  references(values: FlagValues<FlagSet>): readonly Reference[];
}

type Apply<T> = (value: T, spec: ServiceSpec, inputs: ServiceInputs) => void;

/** Flags that have their effect together. */
export function together<Set extends FlagSet>(
  flags: Set,
  apply: Apply<FlagValues<Set>>,
  references: (values: FlagValues<Set>) => readonly Reference[] = () => [],
): ServiceSetting {
  // Each value was parsed by the flag of that name, which the compiler cannot follow.
  const own = (values: FlagValues<FlagSet>): FlagValues<Set> =>
    Object.fromEntries(Object.entries(flags).map(([key, { long }]) => [key, values[long]])) as FlagValues<Set>;
  return {
    flags: Object.values(flags),
    apply(values, spec, inputs) {
      if (anyGiven(flags, own(values))) apply(own(values), spec, inputs);
    },
    references: (values) => references(own(values)),
  };
}

export function setting<T>(declared: Flag<T | undefined>, apply: Apply<T>): ServiceSetting {
  return together({ value: declared }, ({ value }, spec, inputs) => {
    if (value !== undefined) apply(value, spec, inputs);
  });
}

/** A flag that is one field. */
export function scalar<T>({ write }: Pick<Field<NoInfer<T>>, 'write'>, declared: Flag<T | undefined>): ServiceSetting {
  return setting(declared, (value, spec) => write(spec, value));
}

export function only(verb: ServiceVerb, declared: ServiceSetting): ServiceSetting {
  return { ...declared, only: verb };
}
