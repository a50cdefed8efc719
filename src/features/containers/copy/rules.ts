import type { posix } from 'node:path';
import { BerthError } from '../../../base/errors.ts';
import * as files from '../../../engine/container-files.ts';
import type { Engine } from '../../../engine/engine.ts';
import { EngineError } from '../../../engine/errors.ts';
import { ContainerPath, withSlashesOnWindows } from './container-path.ts';

export interface Copy {
  container: string;
  source: string;
  destination: string;
  followsLink: boolean;
  /** Gives the files to the container's user. */
  chownsToContainerUser: boolean;
  /** Sees the archive go by. */
  meter(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
  /** Told the size of each file, where that is known without reading the archive. */
  onFile(bytes: number): void;
}

/** A path with its last link followed, and what is there, if anything. */
export interface Place {
  path: string;
  kind: files.PathStat['kind'] | undefined;
}

type Paths = typeof posix;

/** "dir/.", "/" and "" bring only a directory's content, and no name of their own. */
export function bringsOnlyContent(source: string, paths: Paths): boolean {
  return ['', '.'].includes(paths.basename(source));
}

/** Whether a path's spelling says that it is a directory. */
export function namesDirectory(path: string, paths: Paths): boolean {
  return path.endsWith('/') || path.endsWith(paths.sep) || bringsOnlyContent(path, paths);
}

/** The rules of `cp`: whether the source goes into the destination, or becomes it. */
export function goesInside(
  sourceIsDirectory: boolean,
  destination: string,
  kind: Place['kind'],
  paths: Paths,
): boolean {
  if (kind === 'directory') return true;
  if (kind && sourceIsDirectory) throw new BerthError('cannot copy directory');
  if (namesDirectory(destination, paths) && !sourceIsDirectory)
    throw new BerthError(kind ? 'not a directory' : 'no such directory');
  return false;
}

/** A path that cannot be looked at counts as absent. */
export async function resolveInContainer(engine: Engine, container: string, text: string): Promise<Place> {
  const given = withSlashesOnWindows(text);
  const stat = (place: string): Promise<files.PathStat | undefined> =>
    files
      .stat(engine, container, place)
      .catch((error: unknown) => (error instanceof EngineError ? undefined : Promise.reject(error)));
  const found = await stat(given);
  if (found?.kind !== 'symlink') return { path: given, kind: found?.kind };
  const link = await ContainerPath.on(engine, given);
  const target = link.follow(await ContainerPath.on(engine, found.linkTarget));
  return { path: target, kind: (await stat(target))?.kind };
}
