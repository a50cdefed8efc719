import { BerthError } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import * as networks from '../../engine/networks.ts';
import * as swarm from '../../engine/swarm.ts';
import type { ObjectReference, ServiceInputs } from './request/setting.ts';

/** Looks up the IDs of networks, secrets and configs. A missing secret or config fails when its ID is asked for. */
export async function resolveServiceInputs(
  io: Io,
  engine: Engine,
  references: readonly ObjectReference[],
): Promise<ServiceInputs> {
  const namesOf = (wanted: ObjectReference[0]): string[] => [
    ...new Set(references.filter(([kind]) => kind === wanted).map(([, name]) => name)),
  ];
  const ids = new Map<string, string>();
  for (const name of namesOf('network')) ids.set(`network ${name}`, (await networks.inspect(engine, name, 'swarm')).Id);
  for (const kind of ['secret', 'config'] as const) {
    const filters = namesOf(kind).map((name) => ['name', name] as const);
    if (filters.length === 0) continue;
    for (const { ID, Spec } of await swarm.list(engine, `${kind}s`, filters)) ids.set(`${kind} ${Spec.Name}`, ID);
  }
  return {
    env: io.env,
    warn: (message) => io.stderr.warn(message),
    idOf(kind, name) {
      const id = ids.get(`${kind} ${name}`);
      if (!id) throw new BerthError(`${kind} not found: ${name}`);
      return id;
    },
  };
}
