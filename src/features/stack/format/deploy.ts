import { labels, list, orEmpty, record, texts } from './collections.ts';
import { count, duration, integer, literalInteger, oneOf, ratio, size, text, UINT64 } from './scalars.ts';
import { explicit, refined, since, type ValueOf } from './shape.ts';

const rollout = record({
  parallelism: count(),
  delay: duration,
  failure_action: text,
  monitor: duration,
  max_failure_ratio: ratio,
  order: since(4, oneOf('start-first', 'stop-first')),
});

const discreteResource = refined(
  record({ kind: explicit(text), value: explicit(literalInteger({ truncates: true })) }),
  (given) => ({ kind: '', value: 0, ...given }),
);

const resources = record({
  limits: explicit(record({ cpus: text, memory: size, pids: since(9, literalInteger()) })),
  reservations: explicit(
    record({
      cpus: text,
      memory: size,
      generic_resources: since(5, list(record({ discrete_resource_spec: explicit(discreteResource) }))),
    }),
  ),
});

/** A service's `deploy` key. */
export const deploy = orEmpty(
  record({
    mode: text,
    replicas: count(),
    labels,
    update_config: explicit(rollout),
    rollback_config: since(7, explicit(rollout)),
    resources,
    restart_policy: explicit(
      record({ condition: text, delay: explicit(duration), max_attempts: count(), window: explicit(duration) }),
    ),
    placement: record({
      constraints: texts,
      preferences: since(3, list(record({ spread: text }))),
      max_replicas_per_node: since(8, integer(UINT64)),
    }),
    endpoint_mode: since(2, text),
  }),
);

export type Deploy = ValueOf<typeof deploy>;
export type Rollout = ValueOf<typeof rollout>;
