import type { Environment } from '../../../base/environment.ts';
import type { ServiceSpec } from '../../../engine/types/service-spec.ts';
import { anyGiven, type Flag, type FlagSet, type FlagValues } from '../../../flags/flag.ts';
import type { SpecField } from './parts.ts';

export type ServiceVerb = 'create' | 'update';

/** An object that flags refer to by name, and that a specification refers to by ID. */
export type ObjectReference = readonly [kind: 'network' | 'secret' | 'config', name: string];

/** The inputs other than flags that affect a service's specification. References have already been looked up. */
export interface ServiceInputs {
  env: Environment;
  idOf(...reference: ObjectReference): string;
  /** Warns about a flag that is accepted, as in docker, but has no effect. */
  warn(message: string): void;
}

/** Flags of `service create` and `service update`, with their effect. Values are keyed by the flags' long names. */
export interface ServiceSetting {
  flags: readonly Flag<unknown>[];
  /** Set if only one of the two commands has these flags. */
  only?: ServiceVerb;
  /** Does nothing unless one of the flags was given, so that other settings stay unchanged. */
  apply(values: FlagValues<FlagSet>, spec: ServiceSpec, inputs: ServiceInputs): void;
  references(values: FlagValues<FlagSet>): readonly ObjectReference[];
}

type Apply<T> = (value: T, spec: ServiceSpec, inputs: ServiceInputs) => void;

/** Declares several flags that are applied together. */
export function together<Set extends FlagSet>(
  flags: Set,
  apply: Apply<FlagValues<Set>>,
  references: (values: FlagValues<Set>) => readonly ObjectReference[] = () => [],
): ServiceSetting {
  // Each value was parsed by the flag with that name. The compiler cannot verify this, so a cast is needed.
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

/** Declares a flag that sets one field. */
export function scalar<T>(
  { write }: Pick<SpecField<NoInfer<T>>, 'write'>,
  declared: Flag<T | undefined>,
): ServiceSetting {
  return setting(declared, (value, spec) => write(spec, value));
}

export function only(verb: ServiceVerb, declared: ServiceSetting): ServiceSetting {
  return { ...declared, only: verb };
}
