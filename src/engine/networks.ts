import type { Filters } from '../values/filters.ts';
import { route } from './call.ts';
import type { Engine } from './engine.ts';
import type { EndpointSettings, Labels } from './types/container.ts';

export interface Network {
  Id: string;
  Name: string;
  Created: string;
  Scope: string;
  Driver: string;
  EnableIPv4?: boolean;
  EnableIPv6: boolean;
  Internal: boolean;
  Ingress?: boolean;
  Labels: Labels | null;
}

export async function list(engine: Engine, filters: Filters = []): Promise<Network[]> {
  return (await engine.json<Network[] | null>({ method: 'GET', path: '/networks', pace: 'quick', filters })) ?? [];
}

export function inspect(engine: Engine, name: string, scope?: 'swarm'): Promise<Network> {
  return engine.json({ method: 'GET', path: route`/networks/${name}`, pace: 'quick', query: { scope } });
}

export async function create(engine: Engine, network: object): Promise<{ Id: string; Warning?: string }> {
  // Older engines allow two networks of one name unless they are asked not to.
  const json = { ...network, CheckDuplicate: !(await engine.supports('1.44')) || undefined };
  return engine.json({ method: 'POST', path: '/networks/create', pace: 'slow', json });
}

export function remove(engine: Engine, name: string): Promise<void> {
  return engine.send({ method: 'DELETE', path: route`/networks/${name}`, pace: 'slow' });
}

export function connect(
  engine: Engine,
  name: string,
  json: { Container: string; EndpointConfig: EndpointSettings },
): Promise<void> {
  return engine.send({ method: 'POST', path: route`/networks/${name}/connect`, pace: 'slow', json });
}

export function disconnect(engine: Engine, name: string, json: { Container: string; Force: boolean }): Promise<void> {
  return engine.send({ method: 'POST', path: route`/networks/${name}/disconnect`, pace: 'slow', json });
}
