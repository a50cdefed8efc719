import type { Filters } from '../values/filters.ts';
import type { Body } from './body.ts';
import type { Call } from './call.ts';
import { encodeName, labelOf } from './call.ts';
import type { LogQuery } from './containers.ts';
import type { Engine } from './engine.ts';
import { parseReply } from './json-lines.ts';
import type { InitRequest, JoinRequest, Service, StoredData, Swarm, SwarmNode, Task } from './types/swarm.ts';

interface Collections {
  nodes: SwarmNode;
  services: Service;
  tasks: Task;
  secrets: StoredData;
  configs: StoredData;
}

export type Collection = keyof Collections;
type Extras = Pick<Call, 'query' | 'headers'>;

function pathOf(collection: Collection, name: string): string {
  return `/${collection}/${encodeName(name, collection.slice(0, -1))}`;
}

export async function list<Name extends Collection>(
  engine: Engine,
  collection: Name,
  filters: Filters = [],
  query?: Call['query'],
): Promise<Collections[Name][]> {
  return (
    (await engine.json<Collections[Name][] | null>({
      method: 'GET',
      path: `/${collection}`,
      pace: 'quick',
      filters,
      query,
    })) ?? []
  );
}

export async function get<Name extends Collection>(
  engine: Engine,
  collection: Name,
  name: string,
  query?: Call['query'],
): Promise<Collections[Name]> {
  return engine.json({ method: 'GET', path: pathOf(collection, name), pace: 'quick', query });
}

export function create<Name extends 'services' | 'secrets' | 'configs'>(
  engine: Engine,
  collection: Name,
  json: Collections[Name]['Spec'],
  extras: Extras = {},
): Promise<{ ID: string; Warnings?: string[] | null }> {
  return engine.json({ method: 'POST', path: `/${collection}/create`, pace: 'slow', json, ...extras });
}

/** The engine rejects the update if the object has changed since it was read. Resolves to the engine's warnings. */
export async function update<Name extends Exclude<Collection, 'tasks'>>(
  engine: Engine,
  collection: Name,
  { ID, Version, Spec }: Collections[Name],
  extras: Extras = {},
): Promise<string[]> {
  const call: Call = {
    ...extras,
    method: 'POST',
    path: `${pathOf(collection, ID)}/update`,
    pace: 'slow',
    json: Spec,
    query: { ...extras.query, version: Version.Index },
  };
  return parseReply<{ Warnings?: string[] } | null>((await engine.text(call)) || 'null', labelOf(call))?.Warnings ?? [];
}

export async function remove(engine: Engine, collection: Collection, name: string, force = false): Promise<void> {
  return engine.send({ method: 'DELETE', path: pathOf(collection, name), pace: 'slow', query: { force } });
}

export async function logs(
  engine: Engine,
  collection: 'services' | 'tasks',
  name: string,
  query: LogQuery,
): Promise<Body> {
  return (
    await engine.open({
      method: 'GET',
      path: `${pathOf(collection, name)}/logs`,
      pace: 'stream',
      query: { stdout: true, stderr: true, ...query },
    })
  ).body;
}

export function inspect(engine: Engine): Promise<Swarm> {
  return engine.json({ method: 'GET', path: '/swarm', pace: 'quick' });
}

/** Resolves to the ID of this node. */
export function init(engine: Engine, json: InitRequest): Promise<string> {
  return engine.json({ method: 'POST', path: '/swarm/init', pace: 'slow', awaiting: 'the swarm to start', json });
}

export function join(engine: Engine, json: JoinRequest): Promise<void> {
  return engine.send({
    method: 'POST',
    path: '/swarm/join',
    pace: 'slow',
    awaiting: 'a manager to accept this node',
    json,
  });
}

export function leave(engine: Engine, force: boolean): Promise<void> {
  return engine.send({ method: 'POST', path: '/swarm/leave', pace: 'slow', query: { force } });
}

export function updateSwarm(
  engine: Engine,
  { Version, Spec }: Swarm,
  rotate?: 'WorkerToken' | 'ManagerToken' | 'ManagerUnlockKey',
): Promise<void> {
  return engine.send({
    method: 'POST',
    path: '/swarm/update',
    pace: 'slow',
    json: Spec,
    query: { version: Version.Index, [`rotate${rotate}`]: rotate && 'true' },
  });
}

export async function unlockKey(engine: Engine): Promise<string> {
  return (await engine.json<{ UnlockKey: string }>({ method: 'GET', path: '/swarm/unlockkey', pace: 'quick' }))
    .UnlockKey;
}

export function unlock(engine: Engine, UnlockKey: string): Promise<void> {
  return engine.send({ method: 'POST', path: '/swarm/unlock', pace: 'slow', json: { UnlockKey } });
}
