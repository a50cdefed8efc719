import type { Filters } from '../values/filters.ts';
import { type Call, route, trimName } from './call.ts';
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
  Attachable?: boolean;
  Ingress?: boolean;
  ConfigOnly?: boolean;
  /** Present only in the result of an inspect. */
  Containers?: Record<string, unknown> | null;
  Labels: Labels | null;
}

export interface AddressPool {
  Subnet: string;
  IPRange?: string;
  Gateway?: string;
  AuxiliaryAddresses?: Labels;
}

export interface NetworkRequest {
  Name: string;
  Driver?: string;
  Options?: Labels;
  Labels?: Labels;
  Internal?: boolean;
  EnableIPv4?: boolean;
  EnableIPv6?: boolean;
  Attachable?: boolean;
  Ingress?: boolean;
  Scope?: string;
  ConfigOnly?: boolean;
  ConfigFrom?: { Network: string };
  IPAM?: { Driver?: string; Options?: Labels; Config?: AddressPool[] };
}

export async function list(engine: Engine, filters: Filters = []): Promise<Network[]> {
  return (await engine.json<Network[] | null>({ method: 'GET', path: '/networks', pace: 'quick', filters })) ?? [];
}

export function inspect(engine: Engine, name: string, scope?: 'swarm'): Promise<Network> {
  return engine.json({ method: 'GET', path: route`/networks/${name}`, pace: 'quick', query: { scope } });
}

export async function create(engine: Engine, network: NetworkRequest): Promise<{ Id: string; Warning?: string }> {
  // Older engines allow two networks with the same name unless they are asked not to.
  const json = { ...network, CheckDuplicate: !(await engine.supports('1.44')) || undefined };
  return engine.json({ method: 'POST', path: '/networks/create', pace: 'slow', json });
}

export function remove(engine: Engine, name: string): Promise<void> {
  return engine.send({ method: 'DELETE', path: route`/networks/${name}`, pace: 'slow' });
}

export function connect(
  engine: Engine,
  name: string,
  request: { Container: string; EndpointConfig: EndpointSettings },
): Promise<void> {
  return engine.send(membershipCall(route`/networks/${name}/connect`, request));
}

export function disconnect(
  engine: Engine,
  name: string,
  request: { Container: string; Force: boolean },
): Promise<void> {
  return engine.send(membershipCall(route`/networks/${name}/disconnect`, request));
}

function membershipCall(path: string, request: { Container: string }): Call {
  const json = { ...request, Container: trimName(request.Container, 'container') };
  return { method: 'POST', path, pace: 'slow', json };
}
