import { BerthError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import { partOf } from '../../engine/stacks.ts';
import * as swarm from '../../engine/swarm.ts';
import * as system from '../../engine/system.ts';
import type { DataSpec, Service, StoredData } from '../../engine/types/swarm.ts';
import { type ImageOptions, type PlannedService, planService, unlessRefused } from './plan-service.ts';
import { type DataKind, dataSpec, type IdOf } from './request/data.ts';
import { isBuiltIn, usedNetworks } from './request/networks.ts';
import type { Stack } from './request/stack.ts';

/** Stands for the ID of a secret or config that is yet to be created. */
export const pendingId = (kind: DataKind, name: string): string => `new ${kind} ${name}`;

export interface PlannedData {
  kind: DataKind;
  spec: DataSpec;
  existing?: StoredData;
}

/** All that a deployment does. */
export interface Plan {
  pruned: Service[];
  newNetworks: networks.NetworkRequest[];
  data: PlannedData[];
  services: PlannedService[];
}

/** Only reads from the engine. It throws for every fault that can be known before something is changed. */
export async function planDeployment(
  io: Io,
  engine: Engine,
  stack: Stack,
  options: ImageOptions & { prune: boolean },
): Promise<Plan> {
  if (!(await system.info(engine)).Swarm?.ControlAvailable) {
    throw new BerthError(
      'this node is not a swarm manager. Use "docker swarm init" or "docker swarm join" to connect this node to swarm and try again',
    );
  }
  const newNetworks = await planNetworks(engine, stack);
  const data = [...(await planData(engine, stack, 'secret')), ...(await planData(engine, stack, 'config'))];
  const idOf = await findIds(engine, stack, data);
  const deployed = await swarm.list(engine, 'services', partOf(stack.name));
  const declared = [...(stack.content.services ?? [])];
  const services: PlannedService[] = [];
  for (const [key, service] of declared)
    services.push(await planService(io, engine, { stack, key, service, deployed, idOf }, options));
  const kept = new Set(declared.flatMap(([key]) => [key, stack.nameOf(key)]));
  const pruned = options.prune ? deployed.filter(({ Spec }) => !kept.has(Spec.Name ?? '')) : [];
  return { pruned, newNetworks, data, services };
}

/** A network that exists is left as it is, since the engine cannot change one. */
async function planNetworks(engine: Engine, stack: Stack): Promise<networks.NetworkRequest[]> {
  const own = await networks.list(engine, partOf(stack.name));
  const missing = new Map<string, networks.NetworkRequest>();
  for (const { key, isExternal, request } of usedNetworks(stack)) {
    const { Name } = request;
    if (isExternal ? isBuiltIn(Name) : own.some((network) => network.Name === Name)) continue;
    const found = await (isExternal ? unlessMissing : unlessRefused)(networks.inspect(engine, Name));
    const fault = isExternal ? externalFault(Name, found) : found?.Name === Name && conflict(Name);
    if (fault) stack.refuse(['networks', key], fault);
    if (!isExternal) missing.set(Name, request);
  }
  return [...missing.values()];
}

function externalFault(name: string, found: networks.Network | undefined): string | undefined {
  const start = `network ${quote(name)} is declared as external, but`;
  if (!found)
    return `${start} could not be found. You need to create a swarm-scoped network before the stack is deployed`;
  if (found.Scope !== 'swarm') return `${start} it is not in the right scope: ${quote(found.Scope)} instead of "swarm"`;
  return undefined;
}

function conflict(name: string): string {
  return `failed to create network ${name}: network with name ${name} already exists outside the stack; declare it as external to use it`;
}

async function planData(engine: Engine, stack: Stack, kind: DataKind): Promise<PlannedData[]> {
  const planned = new Map<string, PlannedData>();
  for (const [key, declared] of stack.content[`${kind}s`] ?? []) {
    if (declared.external) continue;
    if (kind === 'config') await engine.require('1.30', 'configs');
    const spec = dataSpec(stack, kind, key, declared);
    const found = await unlessMissing(swarm.get(engine, `${kind}s`, spec.Name));
    // The engine would also find one whose ID begins with the name.
    const existing = found?.Spec.Name === spec.Name ? found : undefined;
    const place = [`${kind}s`, key, 'file'];
    if (!existing && spec.Data === '') stack.refuse(place, `failed to create ${kind} ${spec.Name}: the file is empty`);
    if (existing?.Spec.Data && spec.Data && existing.Spec.Data !== spec.Data) {
      const advice = 'only updates to Labels are allowed, so give the new content a new name';
      stack.refuse(place, `failed to update ${kind} ${spec.Name}: ${advice}`);
    }
    planned.set(spec.Name, { kind, spec, existing });
  }
  return [...planned.values()];
}

async function findIds(engine: Engine, stack: Stack, data: readonly PlannedData[]): Promise<IdOf> {
  const ids = { secret: new Map<string, string>(), config: new Map<string, string>() };
  for (const kind of ['secret', 'config'] as const) {
    const external = [...(stack.content[`${kind}s`]?.values() ?? [])].filter((declared) => declared.external);
    const filters = external.map(({ name = '' }) => ['name', name] as const);
    const found = filters.length > 0 ? await swarm.list(engine, `${kind}s`, filters) : [];
    for (const { ID, Spec } of found) ids[kind].set(Spec.Name, ID);
  }
  for (const { kind, spec, existing } of data) ids[kind].set(spec.Name, existing?.ID ?? pendingId(kind, spec.Name));
  return (kind, name) => {
    const id = ids[kind].get(name);
    if (!id) throw new BerthError(`${kind} not found: ${name}`);
    return id;
  };
}
