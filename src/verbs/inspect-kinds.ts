import type { Call } from '../engine/call.ts';
import type { Engine } from '../engine/engine.ts';
import { documentOf, type KindName } from '../engine/inspect.ts';
import type { Schema } from '../format/go/schema.ts';
import { containerSchema } from '../format/schemas/container.ts';
import { imageSchema } from '../format/schemas/image.ts';
import { networkSchema } from '../format/schemas/network.ts';
import { pluginSchema } from '../format/schemas/plugin.ts';
import { swarmSchema } from '../format/schemas/swarm.ts';
import { volumeSchema } from '../format/schemas/volume.ts';
import type { Inspected } from './inspect.ts';

interface Kind {
  type: string;
  schema: Schema;
  inSwarm?: boolean;
}

/** Everything that can be inspected, in the order in which `inspect` tries them. */
export const KINDS: Record<KindName, Kind> = {
  container: { type: 'container.InspectResponse', schema: containerSchema },
  image: { type: 'image.InspectResponse', schema: imageSchema },
  network: { type: 'network.Inspect', schema: networkSchema },
  volume: { type: 'volume.Volume', schema: volumeSchema },
  service: { type: 'swarm.Service', schema: swarmSchema, inSwarm: true },
  task: { type: 'swarm.Task', schema: swarmSchema, inSwarm: true },
  node: { type: 'swarm.Node', schema: swarmSchema, inSwarm: true },
  plugin: { type: 'types.Plugin', schema: pluginSchema },
  secret: { type: 'swarm.Secret', schema: swarmSchema, inSwarm: true },
  config: { type: 'swarm.Config', schema: swarmSchema, inSwarm: true },
};

export async function inspectKind(
  engine: Engine,
  kind: KindName,
  name: string,
  options?: Call['query'],
): Promise<Inspected> {
  const { type, schema } = KINDS[kind];
  return { ...(await documentOf(engine, kind, name, options)), type, schema };
}
