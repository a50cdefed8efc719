import type { Filters } from '../values/filters.ts';
import { type Call, route } from './call.ts';
import type { Engine } from './engine.ts';
import { authHeader } from './images.ts';
import { jsonLines } from './json-lines.ts';
import type { ProgressMessage } from './types/progress.ts';
import type { RegistryAuth } from './types/registry.ts';

export interface EnginePlugin {
  Id: string;
  Name: string;
  Enabled: boolean;
  /** The name that it was pulled by. */
  PluginReference?: string;
  Config: { Description: string };
}

export interface Privilege {
  Name: string;
  Description: string;
  Value: string[] | null;
}

/** A plugin in a registry, and the privileges that the user has granted it. */
export interface PluginDownload {
  remote: string;
  auth: RegistryAuth;
  privileges: Privilege[] | null;
}

type PluginProgress = AsyncIterable<ProgressMessage>;

export async function list(engine: Engine, filters: Filters = []): Promise<EnginePlugin[]> {
  return (await engine.json<EnginePlugin[] | null>({ method: 'GET', path: '/plugins', pace: 'quick', filters })) ?? [];
}

export function inspect(engine: Engine, name: string): Promise<EnginePlugin> {
  return engine.json({ method: 'GET', path: route`/plugins/${name}/json`, pace: 'quick' });
}

export function create(engine: Engine, name: string, upload: Call['upload']): Promise<void> {
  const awaiting = `${name} to be created`;
  return engine.send({ method: 'POST', path: '/plugins/create', pace: 'stream', awaiting, query: { name }, upload });
}

/** `timeout` is in seconds, and limits the engine's calls to the plugin. */
export function enable(engine: Engine, name: string, timeout: number): Promise<void> {
  const path = route`/plugins/${name}/enable`;
  return engine.send({ method: 'POST', path, pace: 'slow', awaiting: `${name} to start`, query: { timeout } });
}

export function disable(engine: Engine, name: string, force: boolean): Promise<void> {
  const path = route`/plugins/${name}/disable`;
  return engine.send({ method: 'POST', path, pace: 'slow', awaiting: `${name} to stop`, query: { force } });
}

export function set(engine: Engine, name: string, settings: readonly string[]): Promise<void> {
  return engine.send({ method: 'POST', path: route`/plugins/${name}/set`, pace: 'quick', json: settings });
}

export function remove(engine: Engine, name: string, force: boolean): Promise<void> {
  return engine.send({ method: 'DELETE', path: route`/plugins/${name}`, pace: 'slow', query: { force } });
}

export function privileges(engine: Engine, remote: string, auth: RegistryAuth): Promise<PluginDownload['privileges']> {
  return engine.json({
    method: 'GET',
    path: '/plugins/privileges',
    pace: 'slow',
    awaiting: `the registry of ${remote}`,
    query: { remote },
    headers: authHeader(auth),
  });
}

/** Resolves to the name that the engine gives the plugin, which is the alias if there is one. */
export async function pull(
  engine: Engine,
  download: PluginDownload,
  alias: string | undefined,
): Promise<{ name: string; progress: PluginProgress }> {
  const { headers, body } = await engine.open(downloadCall('/plugins/pull', download, alias));
  return {
    name: headers.get('docker-plugin-name') ?? alias ?? download.remote,
    progress: jsonLines(body, 'POST /plugins/pull'),
  };
}

export function upgrade(engine: Engine, name: string, download: PluginDownload): Promise<PluginProgress> {
  return engine.lines(downloadCall(route`/plugins/${name}/upgrade`, download));
}

function downloadCall(path: string, { remote, auth, privileges }: PluginDownload, name?: string): Call {
  return {
    method: 'POST',
    path,
    pace: 'stream',
    awaiting: `the registry of ${remote}`,
    query: { remote, name },
    headers: authHeader(auth),
    json: privileges,
  };
}

export function push(engine: Engine, name: string, auth: RegistryAuth): Promise<PluginProgress> {
  return engine.lines({
    method: 'POST',
    path: route`/plugins/${name}/push`,
    pace: 'stream',
    awaiting: `the registry of ${name}`,
    headers: authHeader(auth),
  });
}
