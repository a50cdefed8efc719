import { BerthError } from '../base/errors.ts';
import { type Call, route } from './call.ts';
import type { Document, Engine } from './engine.ts';

const ROUTES = {
  container: (name) => route`/containers/${name}/json`,
  image: (name) => route`/images/${name}/json`,
  network: (name) => route`/networks/${name}`,
  volume: (name) => route`/volumes/${name}`,
  service: (name) => route`/services/${name}`,
  task: (name) => route`/tasks/${name}`,
  node: (name) => route`/nodes/${name}`,
  plugin: (name) => route`/plugins/${name}/json`,
  secret: (name) => route`/secrets/${name}`,
  config: (name) => route`/configs/${name}`,
} satisfies Record<string, (name: string) => string>;

export type KindName = keyof typeof ROUTES;

/** Inspects an object of any kind, and keeps the original JSON text. */
export async function documentOf(
  engine: Engine,
  kind: KindName,
  name: string,
  options: Call['query'] = {},
): Promise<Document> {
  if (kind === 'image' && name === '') throw new BerthError('Error: No such image: ');
  const query = { ...options, insertDefaults: kind === 'service' };
  return engine.document({ method: 'GET', path: ROUTES[kind](name), pace: options.size ? 'slow' : 'quick', query });
}
