import type { Int64 } from '../base/json.ts';
import type { Filters } from '../values/filters.ts';
import { route } from './call.ts';
import type { Engine } from './engine.ts';
import type { Labels } from './types/container.ts';

export interface Topology {
  Segments: Labels;
}

export interface ClusterVolumeSpec {
  Group?: string;
  Availability?: string;
  AccessMode?: {
    Scope?: string;
    Sharing?: string;
    MountVolume?: { FsType?: string; MountFlags?: string[] };
    BlockVolume?: Record<string, never>;
  };
  CapacityRange?: { RequiredBytes: Int64; LimitBytes: Int64 };
  Secrets?: { Key: string; Secret: string }[];
  AccessibilityRequirements?: { Requisite?: Topology[]; Preferred?: Topology[] };
}

export interface VolumeRequest {
  Name?: string;
  Driver?: string;
  DriverOpts?: Labels;
  Labels?: Labels;
  ClusterVolumeSpec?: ClusterVolumeSpec;
}

export interface Volume {
  Name: string;
  Driver: string;
  Mountpoint: string;
  Scope: string;
  Labels: Labels | null;
  Options?: Labels | null;
  UsageData?: { RefCount: number; Size: number } | null;
  ClusterVolume?: {
    ID: string;
    Version: { Index: Int64 };
    Spec: ClusterVolumeSpec;
    Info?: { VolumeID?: string };
    PublishStatus?: unknown[];
  };
}

export async function list(engine: Engine, filters: Filters = []): Promise<Volume[]> {
  return (
    (await engine.json<{ Volumes: Volume[] | null }>({ method: 'GET', path: '/volumes', pace: 'quick', filters }))
      .Volumes ?? []
  );
}

export function inspect(engine: Engine, name: string): Promise<Volume> {
  return engine.json({ method: 'GET', path: route`/volumes/${name}`, pace: 'quick' });
}

export function create(engine: Engine, json: VolumeRequest): Promise<Volume> {
  return engine.json({ method: 'POST', path: '/volumes/create', pace: 'slow', json });
}

export function update(engine: Engine, { ID, Version, Spec }: NonNullable<Volume['ClusterVolume']>): Promise<void> {
  return engine.send({
    method: 'PUT',
    path: route`/volumes/${ID}`,
    pace: 'slow',
    query: { version: Version.Index },
    json: { Spec },
  });
}

export function remove(engine: Engine, name: string, force: boolean): Promise<void> {
  return engine.send({ method: 'DELETE', path: route`/volumes/${name}`, pace: 'slow', query: { force } });
}
