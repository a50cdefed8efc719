import type { Filters } from '../values/filters.ts';
import type { Call } from './call.ts';
import type { Engine } from './engine.ts';
import type { Deletion, ImageSummary } from './images.ts';
import type { ContainerSummary } from './types/container.ts';
import type { Info, ServerVersion } from './types/system.ts';
import type { Volume } from './volumes.ts';

export function version(engine: Engine): Promise<ServerVersion> {
  return engine.json({ method: 'GET', path: '/version', pace: 'quick' });
}

export function isPodman({ Components }: ServerVersion): boolean {
  return Components?.some(({ Name }) => Name === 'Podman Engine') ?? false;
}

export function info(engine: Engine): Promise<Info> {
  return engine.json({ method: 'GET', path: '/info', pace: 'quick' });
}

export function usesContainerdStore({ DriverStatus }: Info): boolean {
  return DriverStatus?.some(([key]) => key === 'driver-type') ?? false;
}

export interface BuildCacheRecord {
  ID: string;
  Parent?: string;
  /** The engine's key really has a leading space. */
  ' Parents'?: string[];
  Parents?: string[];
  Type: string;
  Description: string;
  InUse: boolean;
  Shared: boolean;
  Size: number;
  CreatedAt: string;
  LastUsedAt: string | null;
  UsageCount: number;
}

export function parentsOf(record: BuildCacheRecord): string[] {
  const parents = record[' Parents'] ?? record.Parents ?? [];
  return parents.length === 0 && record.Parent ? [record.Parent] : parents;
}

export interface DiskUsage {
  LayersSize: number;
  Images: ImageSummary[] | null;
  Containers: ContainerSummary[] | null;
  Volumes: Volume[] | null;
  BuildCache: BuildCacheRecord[] | null;
}

export function diskUsage(engine: Engine): Promise<DiskUsage> {
  return engine.json({ method: 'GET', path: '/system/df', pace: 'slow', awaiting: 'sizes to be added up' });
}

export type PrunableResource = 'containers' | 'networks' | 'volumes' | 'images' | 'build';

export interface PruneReport {
  deleted: (string | Deletion)[];
  bytes: number;
}

export async function prune(
  engine: Engine,
  resource: PrunableResource,
  filters: Filters,
  query: Call['query'],
): Promise<PruneReport> {
  const report = await engine.json<Record<string, unknown>>({
    method: 'POST',
    path: `/${resource}/prune`,
    pace: 'slow',
    awaiting: 'the prune',
    filters,
    query,
  });
  // The key is ContainersDeleted, ImagesDeleted, and so on.
  const deleted = Object.entries(report).find(([key]) => key.endsWith('Deleted'))?.[1] as
    | (string | Deletion)[]
    | null
    | undefined;
  return { deleted: deleted ?? [], bytes: Number(report.SpaceReclaimed ?? 0) };
}
