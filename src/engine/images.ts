import { BerthError } from '../base/errors.ts';
import type { Filters } from '../values/filters.ts';
import type { Platform } from '../values/platform.ts';
import type { Body } from './body.ts';
import { type Call, encodeHeaderJson, route } from './call.ts';
import type { Document, Engine } from './engine.ts';
import type { ContainerConfig, Labels } from './types/container.ts';
import type { ProgressMessage } from './types/progress.ts';
import type { RegistryAuth } from './types/registry.ts';

export type ProgressStream = AsyncGenerator<ProgressMessage>;

export interface ImageManifest {
  ID: string;
  Kind: string;
  Available: boolean;
  Size: { Content: number; Total: number };
  ImageData?: { Platform: Platform; Containers: string[] | null };
}

export interface ImageSummary {
  Id: string;
  ParentId?: string;
  RepoTags: string[] | null;
  RepoDigests: string[] | null;
  Created: number;
  Size: number;
  SharedSize: number;
  Containers: number;
  Labels: Labels | null;
  Manifests?: ImageManifest[];
}

export interface HistoryEntry {
  Id: string;
  Created: number;
  CreatedBy: string;
  Size: number;
  Comment: string;
}

type Upload = Call['upload'];

export function authHeader(auth: RegistryAuth): Record<string, string> {
  return { 'x-registry-auth': encodeHeaderJson(auth) };
}

export function encodePlatform(platform: Platform | undefined): string | undefined {
  return platform && JSON.stringify(platform);
}

export async function list(
  engine: Engine,
  { filters, ...query }: { all?: boolean; manifests?: boolean; 'shared-size'?: boolean; filters?: Filters } = {},
): Promise<ImageSummary[]> {
  return (
    (await engine.json<ImageSummary[] | null>({
      method: 'GET',
      path: '/images/json',
      pace: 'quick',
      query,
      filters,
    })) ?? []
  );
}

export interface Image {
  Id: string;
  Created?: string;
  Config: Partial<ContainerConfig> | null;
  RepoTags?: string[] | null;
  RepoDigests?: string[] | null;
  Parent?: string;
  Os?: string;
  Architecture?: string;
  Variant?: string;
  Size?: number;
  /** Only the containerd store has this. When a platform was asked for, it is that platform's manifest. */
  Descriptor?: { digest: string };
  /** Only the containerd store has this, and only in the reply to `inspectWithManifests`. */
  Manifests?: ImageManifest[] | null;
  /** The digests of the uncompressed layers, from the base upward. */
  RootFS?: { Layers?: string[] | null };
}

export function platformOf({ Os = '', Architecture = '', Variant }: Image): Platform {
  return { os: Os, architecture: Architecture, variant: Variant || undefined };
}

/** Leaves out the placeholder that old engines list as the tag or digest of a dangling image. */
export function realNames(names: readonly string[] | null): string[] {
  return (names ?? []).filter((name) => !name.startsWith('<none>'));
}

export async function document(engine: Engine, name: string, platform?: Platform): Promise<Document<Image>> {
  return engine.document({
    method: 'GET',
    path: route`/images/${name}/json`,
    pace: 'quick',
    query: { platform: encodePlatform(platform) },
  });
}

/** Engines before API 1.48 ignore the request for manifests. */
export function inspectWithManifests(engine: Engine, name: string): Promise<Image> {
  return engine.json({ method: 'GET', path: route`/images/${name}/json`, pace: 'quick', query: { manifests: true } });
}

export function history(engine: Engine, name: string, platform?: Platform): Promise<HistoryEntry[]> {
  return engine.json({
    method: 'GET',
    path: route`/images/${name}/history`,
    pace: 'quick',
    query: { platform: encodePlatform(platform) },
  });
}

export function tag(engine: Engine, name: string, query: { repo: string; tag?: string }): Promise<void> {
  return engine.send({ method: 'POST', path: route`/images/${name}/tag`, pace: 'slow', query });
}

export interface Deletion {
  Untagged?: string;
  Deleted?: string;
}

export async function remove(
  engine: Engine,
  name: string,
  options: { force: boolean; noprune: boolean; platforms: readonly Platform[] },
): Promise<Deletion[]> {
  const query = { ...options, platforms: [...new Set(options.platforms.map((platform) => JSON.stringify(platform)))] };
  return (
    (await engine.json<Deletion[] | null>({
      method: 'DELETE',
      path: route`/images/${name}`,
      pace: 'slow',
      awaiting: `${name} to be removed`,
      query,
    })) ?? []
  );
}

export function pull(
  engine: Engine,
  query: { fromImage: string; tag?: string; platform?: string },
  auth: RegistryAuth,
): Promise<ProgressStream> {
  return engine.lines({
    method: 'POST',
    path: '/images/create',
    pace: 'stream',
    awaiting: `the registry of ${query.fromImage}`,
    query,
    headers: authHeader(auth),
  });
}

export function push(
  engine: Engine,
  name: string,
  { tag, platform }: { tag?: string; platform?: Platform },
  auth: RegistryAuth,
): Promise<ProgressStream> {
  const query = { tag, platform: encodePlatform(platform) };
  return engine.lines({
    method: 'POST',
    path: route`/images/${name}/push`,
    pace: 'stream',
    query,
    headers: authHeader(auth),
  });
}

export async function save(engine: Engine, names: readonly string[], platform?: Platform): Promise<Body> {
  const query = { names, platform: encodePlatform(platform) };
  return (await engine.open({ method: 'GET', path: '/images/get', pace: 'stream', awaiting: 'the archive', query }))
    .body;
}

export function load(
  engine: Engine,
  upload: Upload,
  { quiet, platform }: { quiet: boolean; platform?: Platform },
): Promise<ProgressStream> {
  const query = { quiet: quiet ? 1 : 0, platform: encodePlatform(platform) };
  return engine.lines({
    method: 'POST',
    path: '/images/load',
    pace: 'stream',
    awaiting: 'the archive to be loaded',
    query,
    upload,
  });
}

export function importFiles(
  engine: Engine,
  query: { fromSrc: string; repo?: string; message?: string; platform?: string; changes: readonly string[] },
  upload: Upload,
): Promise<ProgressStream> {
  return engine.lines({
    method: 'POST',
    path: '/images/create',
    pace: 'stream',
    awaiting: 'the archive to be imported',
    query,
    upload,
  });
}

/** Reads the reply of `importFiles` to its end. */
export async function importedId(messages: ProgressStream): Promise<string> {
  let id: string | undefined;
  for await (const { status, error } of messages) {
    if (error) throw new BerthError(error);
    id = /^(sha256:)?[\da-f]{64}/.exec(status ?? '')?.[0] ?? id;
  }
  if (!id) throw new BerthError('malformed reply: the engine did not name the image that it imported');
  return id;
}

export function build(
  engine: Engine,
  query: Call['query'],
  upload: Upload,
  auths: Record<string, RegistryAuth>,
): Promise<ProgressStream> {
  return engine.lines({
    method: 'POST',
    path: '/build',
    pace: 'stream',
    query,
    upload,
    headers: { 'x-registry-config': encodeHeaderJson(auths) },
  });
}

export interface SearchResult {
  name: string;
  description: string;
  star_count: number;
  is_official: boolean;
  is_automated?: boolean;
}

export async function search(
  engine: Engine,
  query: { term: string; limit?: number },
  filters: Filters,
  auth: RegistryAuth,
): Promise<SearchResult[]> {
  const call: Call = {
    method: 'GET',
    path: '/images/search',
    pace: 'slow',
    awaiting: 'the registry',
    query,
    filters,
    headers: authHeader(auth),
  };
  return (await engine.json<SearchResult[] | null>(call)) ?? [];
}

/** Asks the engine to check the credentials with the registry. */
export function login(engine: Engine, json: RegistryAuth): Promise<{ Status?: string; IdentityToken?: string }> {
  return engine.json({ method: 'POST', path: '/auth', pace: 'slow', awaiting: 'the registry', json });
}

/** Resolves an image name in the registry, through the engine. */
export function distribution(
  engine: Engine,
  name: string,
  auth: RegistryAuth,
): Promise<{ Descriptor: { digest: string }; Platforms: Platform[] | null }> {
  return engine.json({
    method: 'GET',
    path: route`/distribution/${name}/json`,
    pace: 'slow',
    awaiting: `the registry of ${name}`,
    headers: authHeader(auth),
  });
}
