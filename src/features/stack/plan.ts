import { BerthError, withPrefix } from '../../base/errors.ts';
import { isVersionAtLeast } from '../../base/version.ts';
import type { Io } from '../../cli/io.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as networks from '../../engine/networks.ts';
import { partOf } from '../../engine/stacks.ts';
import * as swarm from '../../engine/swarm.ts';
import * as system from '../../engine/system.ts';
import type { DataSpec, Service, StoredData } from '../../engine/types/swarm.ts';
import { changedFields } from './changes.ts';
import { noticesOf } from './load.ts';
import { planNetworks } from './plan-networks.ts';
import { checkPortConflicts } from './plan-ports.ts';
import { type ImageOptions, type PlannedService, planService, unlessRefused } from './plan-service.ts';
import { checkData } from './request/checks.ts';
import { type DataKind, dataSpec, type IdOf } from './request/data.ts';
import type { Stack } from './request/stack.ts';
import type { EngineTraits } from './stored-spec.ts';

/** A placeholder for the ID of a secret or config that has not been created yet. */
export const pendingId = (kind: DataKind, name: string): string => `new ${kind} ${name}`;

export interface PlannedData {
  kind: DataKind;
  spec: DataSpec;
  existing?: StoredData;
}

/** Everything that a deployment will do. */
export interface Plan {
  pruned: Service[];
  newNetworks: networks.NetworkRequest[];
  data: PlannedData[];
  services: PlannedService[];
}

/** Plans a deployment without changing the engine. It throws for every error that can be detected in advance. */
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
  const newNetworks = await planNetworks(io, engine, stack);
  const data = [...(await planData(io, engine, stack, 'secret')), ...(await planData(io, engine, stack, 'config'))];
  const idOf = await findIds(engine, stack, data);
  const deployed = await swarm.list(engine, 'services', partOf(stack.name));
  const apiVersion = await engine.apiVersion();
  const traits: EngineTraits = {
    supports: (version) => isVersionAtLeast(apiVersion, version),
    networkNames: await findNetworkNames(engine, deployed),
  };
  const declared = [...(stack.content.services ?? [])];
  const services: PlannedService[] = [];
  for (const [key, service] of declared)
    services.push(await planService(io, engine, { stack, key, service, deployed, idOf, traits }, options));
  const kept = new Set(declared.flatMap(([key]) => [key, stack.nameOf(key)]));
  const pruned = options.prune ? deployed.filter(({ Spec }) => !kept.has(Spec.Name ?? '')) : [];
  if (services.some(({ spec }) => spec.EndpointSpec?.Ports?.length)) {
    const affected = new Set([...pruned, ...services.map(({ existing }) => existing)].map((service) => service?.ID));
    const all = (await unlessRefused(swarm.list(engine, 'services'))) ?? deployed;
    checkPortConflicts(
      stack,
      services,
      all.filter(({ ID }) => !affected.has(ID)),
    );
  }
  return { pruned, newNetworks, data, services };
}

/** Inspects each network, because no list includes the swarm's own IDs for networks such as "host". */
async function findNetworkNames(engine: Engine, deployed: readonly Service[]): Promise<Map<string, string>> {
  const links = deployed.flatMap(({ Spec }) => [...(Spec.TaskTemplate.Networks ?? []), ...(Spec.Networks ?? [])]);
  const names = new Map<string, string>();
  for (const id of new Set(links.map(({ Target }) => Target)))
    names.set(id, (await unlessRefused(networks.inspect(engine, id)))?.Name ?? id);
  return names;
}

async function planData(io: Io, engine: Engine, stack: Stack, kind: DataKind): Promise<PlannedData[]> {
  const planned = new Map<string, PlannedData>();
  for (const [key, declared] of stack.content[`${kind}s`] ?? []) {
    if (declared.external) continue;
    if (kind === 'config') await engine.require('1.30', 'configs');
    const spec = dataSpec(stack, kind, key, declared);
    const found = await unlessMissing(swarm.get(engine, `${kind}s`, spec.Name));
    // The engine also matches ID prefixes, so check the name.
    const existing = found?.Spec.Name === spec.Name ? found : undefined;
    const place = [`${kind}s`, key, 'file'];
    if (!existing)
      stack.at(place, () => withPrefix(`failed to create ${kind} ${spec.Name}`, () => checkData(kind, spec)));
    const drivers = ({ Driver, Templating }: DataSpec): object => ({ Driver, Templating });
    if (existing && changedFields(drivers(existing.Spec), drivers(spec)).length > 0) {
      const warning = `${kind} ${spec.Name} keeps the drivers that it was created with; give it a new name to change them`;
      noticesOf(io).hint(`${stack.placeOf([`${kind}s`, key])}: ${warning}`);
    }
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
