import { BerthError, messageOf } from '../base/errors.ts';
import type { Filters } from '../values/filters.ts';
import type { Body } from './body.ts';
import { type Call, route } from './call.ts';
import type { Document, Engine, HijackedConnection } from './engine.ts';
import { isNotFound } from './errors.ts';
import type {
  Container,
  ContainerSummary,
  CreateRequest,
  HostConfig,
  Mount,
  PodmanContainer,
} from './types/container.ts';

/** The engine's default grace period, in seconds. */
export const DEFAULT_GRACE = 10;

/** The time limit for inspecting a container while another call on it is stuck. */
export const PROBE_TIMEOUT_MS = 5000;

function action(name: string, verb: string, rest: Partial<Call> & Pick<Call, 'pace'>): Call {
  return { method: 'POST', path: `${route`/containers/${name}`}/${verb}`, awaiting: `${name} to ${verb}`, ...rest };
}

export async function list(
  engine: Engine,
  query: { all?: boolean; size?: boolean; limit?: number; filters?: Filters } = {},
): Promise<ContainerSummary[]> {
  const { filters, ...rest } = query;
  const call: Call = {
    method: 'GET',
    path: '/containers/json',
    pace: query.size ? 'slow' : 'quick',
    query: rest,
    filters,
  };
  return (await engine.json<ContainerSummary[] | null>(call)) ?? [];
}

/** A container's own name, as opposed to the names that links give it. */
export function nameOf({ Names, Id }: ContainerSummary): string {
  return Names?.map((name) => name.replace(/^\//, '')).find((name) => !name.includes('/')) ?? Id;
}

/** The name in a container's inspect record, without its leading slash. */
export function nameInRecord({ Name }: Pick<Container, 'Name'>): string {
  return Name.slice(1);
}

export async function document(engine: Engine, name: string, size = false): Promise<Document<Container>> {
  return engine.document({
    method: 'GET',
    path: route`/containers/${name}/json`,
    pace: size ? 'slow' : 'quick',
    query: { size },
  });
}

export async function inspect(engine: Engine, name: string): Promise<Container> {
  const { value } = await document(engine, name);
  // The response may not match its declared type.
  if (typeof value?.Name === 'string') engine.rememberName(value.Id, nameInRecord(value));
  return value;
}

/** Returns details of a container that only Podman's own API provides. */
export function inspectOnPodman(engine: Engine, id: string): Promise<PodmanContainer> {
  return engine.json({ method: 'GET', path: route`/libpod/containers/${id}/json`, pace: 'quick' });
}

/** Finds only the container with exactly this name. A plain inspect also matches ID prefixes. */
export async function inspectByName(engine: Engine, name: string): Promise<Container | undefined> {
  const found = await inspect(engine, name).catch((error: unknown) =>
    isNotFound(error) || /multiple IDs/i.test(messageOf(error)) ? undefined : Promise.reject(error),
  );
  return found?.Name === `/${name}` ? found : undefined;
}

/** The body of a create call. */
export function createBody({ Config, HostConfig, NetworkingConfig }: CreateRequest): object {
  return { ...Config, HostConfig, NetworkingConfig };
}

export async function create(
  engine: Engine,
  request: CreateRequest,
  query: { name?: string; platform?: string } = {},
): Promise<{ Id: string; Warnings: string[] | null }> {
  await requireMountOptions(engine, request.HostConfig.Mounts);
  const json = createBody((await engine.supports('1.44')) ? request : await withLegacyMacAddress(engine, request));
  return engine.json({
    method: 'POST',
    path: '/containers/create',
    pace: 'slow',
    awaiting: 'the container to be created',
    query,
    json,
  });
}

/** An older engine would silently ignore these options. */
export async function requireMountOptions(engine: Engine, mounts: readonly Mount[] = []): Promise<void> {
  for (const { BindOptions, VolumeOptions } of mounts) {
    if (BindOptions?.NonRecursive) await engine.require('1.40', 'bind-recursive=disabled');
    if (BindOptions?.CreateMountpoint) await engine.require('1.42', 'bind-create-src');
    if (BindOptions?.ReadOnlyForceRecursive) await engine.require('1.44', 'bind-recursive=readonly');
    if (VolumeOptions?.Subpath) await engine.require('1.45', 'volume-subpath');
  }
}

/** Before API 1.44, only the first network has a MAC address, and it goes in Config. */
async function withLegacyMacAddress(engine: Engine, request: CreateRequest): Promise<CreateRequest> {
  const legacy = structuredClone(request);
  for (const [network, endpoint] of Object.entries(legacy.NetworkingConfig.EndpointsConfig)) {
    if (!endpoint.MacAddress) continue;
    if (network !== request.HostConfig.NetworkMode) await engine.require('1.44', '"specify mac-address per network"');
    legacy.Config.MacAddress = endpoint.MacAddress;
    endpoint.MacAddress = undefined;
  }
  return legacy;
}

export async function start(
  engine: Engine,
  name: string,
  restore: { checkpoint?: string; directory?: string } = {},
): Promise<void> {
  return engine.send(
    action(name, 'start', {
      pace: 'slow',
      query: { checkpoint: restore.checkpoint, 'checkpoint-dir': restore.directory },
    }),
  );
}

export interface StopOptions {
  signal?: string;
  /** Seconds until the container is killed, or a negative number for never. The default is the container's own. */
  timeout?: number;
}

/** Returns how many seconds a stop may take. It never fails, because the result is used only to set a deadline. */
export async function gracePeriod(engine: Engine, name: string, given: number | undefined): Promise<number> {
  if (given !== undefined) return given;
  const container = await inspect(engine.with({ timeout: PROBE_TIMEOUT_MS }), name).catch(() => undefined);
  return container?.Config?.StopTimeout ?? DEFAULT_GRACE;
}

export async function stop(
  engine: Engine,
  name: string,
  { signal, timeout }: StopOptions = {},
  verb: 'stop' | 'restart' = 'stop',
): Promise<void> {
  return engine.send(
    action(name, verb, { pace: { grace: () => gracePeriod(engine, name, timeout) }, query: { signal, t: timeout } }),
  );
}

export async function kill(engine: Engine, name: string, signal?: string): Promise<void> {
  return engine.send(action(name, 'kill', { pace: 'quick', awaiting: `${name} to be killed`, query: { signal } }));
}

export async function remove(
  engine: Engine,
  name: string,
  { force, volumes, link }: { force?: boolean; volumes?: boolean; link?: boolean } = {},
): Promise<void> {
  const pace = force ? 'quick' : 'slow';
  return engine.send({
    method: 'DELETE',
    path: route`/containers/${name}`,
    pace,
    awaiting: `${name} to be removed`,
    query: { force, v: volumes, link },
  });
}

export function isBeingRemoved(error: unknown): boolean {
  return /already in progress/i.test(messageOf(error));
}

export async function pause(engine: Engine, name: string): Promise<void> {
  return engine.send(action(name, 'pause', { pace: 'slow' }));
}

export async function unpause(engine: Engine, name: string): Promise<void> {
  return engine.send(action(name, 'unpause', { pace: 'slow' }));
}

export async function rename(engine: Engine, name: string, newName: string): Promise<void> {
  return engine.send(
    action(name, 'rename', { pace: 'slow', awaiting: `${name} to be renamed`, query: { name: newName } }),
  );
}

export async function update(
  engine: Engine,
  name: string,
  json: Partial<HostConfig>,
): Promise<{ Warnings: string[] | null }> {
  return engine.json(action(name, 'update', { pace: 'slow', json }));
}

export async function resize(engine: Engine, name: string, size: { rows: number; columns: number }): Promise<void> {
  return engine.send(action(name, 'resize', { pace: 'quick', query: { h: size.rows, w: size.columns } }));
}

export type WaitCondition = 'not-running' | 'next-exit' | 'removed';

/** Resolves once the engine is watching the container, so that no later exit can be missed. */
export async function wait(
  engine: Engine,
  name: string,
  condition?: WaitCondition,
): Promise<{ exitCode(): Promise<number> }> {
  const call = action(name, 'wait', { pace: 'stream', awaiting: undefined, query: { condition } });
  const results = await engine.lines<{ StatusCode?: number; Error?: { Message?: string } | null }>(call);
  return {
    async exitCode() {
      for await (const { StatusCode, Error: failure } of results) {
        if (failure?.Message) throw new BerthError(failure.Message);
        if (StatusCode !== undefined) return Number(StatusCode);
      }
      throw new BerthError(`unexpected EOF: the engine stopped watching ${name} before it exited`);
    },
  };
}

export async function attach(
  engine: Engine,
  name: string,
  query: { stdin: boolean; stdout: boolean; stderr: boolean; detachKeys?: string },
): Promise<HijackedConnection> {
  return engine.hijack(
    action(name, 'attach', { pace: 'stream', awaiting: undefined, query: { stream: true, ...query } }),
  );
}

export interface LogQuery {
  follow?: boolean;
  timestamps?: boolean;
  details?: boolean;
  tail?: string;
  /** In the form "seconds.nanoseconds". */
  since?: string;
  until?: string;
}

export async function logs(engine: Engine, name: string, query: LogQuery): Promise<Body> {
  const path = route`/containers/${name}/logs`;
  return (await engine.open({ method: 'GET', path, pace: 'stream', query: { stdout: true, stderr: true, ...query } }))
    .body;
}

export async function top(
  engine: Engine,
  name: string,
  psArguments: string,
): Promise<{ Titles: string[] | null; Processes: string[][] | null }> {
  return engine.json({
    method: 'GET',
    path: route`/containers/${name}/top`,
    pace: 'quick',
    query: { ps_args: psArguments },
  });
}

export async function changes(engine: Engine, name: string): Promise<{ Path: string; Kind: 0 | 1 | 2 }[]> {
  return (
    (await engine.json<[] | null>({ method: 'GET', path: route`/containers/${name}/changes`, pace: 'slow' })) ?? []
  );
}

export async function commit(
  engine: Engine,
  query: {
    container: string;
    repo?: string;
    tag?: string;
    author?: string;
    comment?: string;
    changes: readonly string[];
    pause?: '0';
  },
): Promise<{ Id: string }> {
  return engine.json({
    method: 'POST',
    path: '/commit',
    pace: 'slow',
    awaiting: `${query.container} to be committed`,
    query,
    json: null,
  });
}
