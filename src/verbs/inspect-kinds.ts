import { type Call, route } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import type { Schema } from '../format/go/schema.ts';
import { containerSchema } from '../format/schemas/container.ts';
import { imageSchema } from '../format/schemas/image.ts';
import { networkSchema } from '../format/schemas/network.ts';
import { swarmSchema } from '../format/schemas/swarm.ts';
import { volumeSchema } from '../format/schemas/volume.ts';
import type { Inspected } from './inspect.ts';

interface Kind {
  path(name: string): string;
  type: string;
  schema: Schema;
  inSwarm?: boolean;
}

/** Everything that can be inspected, in the order in which `inspect` tries them. */
export const KINDS = {
  container: {
    path: (name) => route`/containers/${name}/json`,
    type: 'container.InspectResponse',
    schema: containerSchema,
  },
  image: { path: (name) => route`/images/${name}/json`, type: 'image.InspectResponse', schema: imageSchema },
  network: { path: (name) => route`/networks/${name}`, type: 'network.Inspect', schema: networkSchema },
  volume: { path: (name) => route`/volumes/${name}`, type: 'volume.Volume', schema: volumeSchema },
  service: { path: (name) => route`/services/${name}`, type: 'swarm.Service', schema: swarmSchema, inSwarm: true },
  task: { path: (name) => route`/tasks/${name}`, type: 'swarm.Task', schema: swarmSchema, inSwarm: true },
  node: { path: (name) => route`/nodes/${name}`, type: 'swarm.Node', schema: swarmSchema, inSwarm: true },
  plugin: { path: (name) => route`/plugins/${name}/json`, type: 'any', schema: {} },
  secret: { path: (name) => route`/secrets/${name}`, type: 'swarm.Secret', schema: swarmSchema, inSwarm: true },
  config: { path: (name) => route`/configs/${name}`, type: 'swarm.Config', schema: swarmSchema, inSwarm: true },
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;

export async function inspectKind(
  engine: Engine,
  kind: KindName,
  name: string,
  options: Call['query'] = {},
): Promise<Inspected> {
  const { path, type, schema } = KINDS[kind];
  const query = { ...options, insertDefaults: kind === 'service' };
  return {
    ...(await engine.document({ method: 'GET', path: path(name), pace: options.size ? 'slow' : 'quick', query })),
    type,
    schema,
  };
}
