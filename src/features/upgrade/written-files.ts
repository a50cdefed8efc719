import { posix } from 'node:path';
import { asWarning, plural } from '../../base/text.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Container } from '../../engine/types/container.ts';
import { listBriefly } from '../../format/brief.ts';

const FILES_IN_WARNING = 5;
const DELETED = 2;
/** The engine creates these as mount points. Podman lists /etc as changed, but hides the files that it put there. */
const ENGINE_FILES = ['/etc', '/sbin/docker-init', '/usr/sbin/docker-init', '/run/podman-init', '/run/.containerenv'];

/** The files that a container has created or changed outside its volumes, which a new container will not have. */
export async function writtenFiles(engine: Engine, { Id, Mounts, HostConfig }: Container): Promise<string[]> {
  const changes = await containers.changes(engine, Id);
  const mountPoints = [...(Mounts ?? []).map(({ Destination }) => Destination), ...Object.keys(HostConfig.Tmpfs ?? {})];
  // A directory counts as changed when something in it is.
  const uninteresting = new Set([...changes.map(({ Path }) => posix.dirname(Path)), ...mountPoints, ...ENGINE_FILES]);
  return changes
    .filter(({ Path, Kind }) => Kind !== DELETED && !uninteresting.has(Path))
    .map(({ Path }) => Path)
    .sort();
}

export function warningOfLostFiles(name: string, paths: readonly string[]): string[] {
  if (paths.length === 0) return [];
  const files = listBriefly(paths, FILES_IN_WARNING);
  return [
    asWarning(
      `${name} has ${plural(paths.length, 'file')} outside its volumes that the new container will not have: ${files}`,
    ),
  ];
}
