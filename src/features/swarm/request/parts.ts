import type { ServiceSpec } from '../../../engine/types/service-spec.ts';

/** One field of a service's specification. Assigning a value of the wrong type is a compile error. */
export interface SpecField<T> {
  read: (spec: ServiceSpec) => T;
  write: (spec: ServiceSpec, value: T) => void;
}

/** An object within a service's specification. */
export class SpecPart<Fields> {
  constructor(readonly of: (spec: ServiceSpec) => Fields) {}

  field<Key extends keyof Fields>(key: Key): SpecField<Fields[Key]> {
    return {
      read: (spec) => this.of(spec)[key],
      write: (spec, value) => {
        this.of(spec)[key] = value;
      },
    };
  }

  /** A nested object. If a specification lacks it, a copy of `initial` is added when a flag first needs it. */
  part<Key extends keyof Fields>(key: Key, initial: NonNullable<Fields[Key]>): SpecPart<NonNullable<Fields[Key]>> {
    const { read, write } = this.field(key);
    return new SpecPart((spec) => {
      const found = read(spec) ?? structuredClone(initial);
      write(spec, found);
      return found;
    });
  }
}

export const service = new SpecPart((spec) => spec);
export const task = service.part('TaskTemplate', {});
export const container = task.part('ContainerSpec', { Image: '' });
