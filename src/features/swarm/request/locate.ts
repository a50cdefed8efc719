/** The place that a dotted path names in an object. The objects on the way are made if they are missing. */
export function locate<T>(spec: object, path: string): { get(): T | undefined; set(value: T): void } {
  const keys = path.split('.');
  const last = keys.pop() as string;
  const holder = keys.reduce(
    (parent, key) => {
      parent[key] ??= {};
      return parent[key] as Record<string, unknown>;
    },
    spec as Record<string, unknown>,
  );
  return {
    get: () => (holder[last] ?? undefined) as T | undefined,
    set: (value) => {
      holder[last] = value;
    },
  };
}
