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
  /** Makes the container's user the owner of the files. */
  chownsToContainerUser: boolean;
  /** Wraps the archive to measure progress. */
  meter(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
  /** Called with the size of each file, if that is known without reading the archive. */
  onFile(bytes: number): void;
}

/** A path with its final symlink resolved, and the kind of file there, if any. */
export interface ResolvedPath {
  path: string;
  kind: files.PathStat['kind'] | undefined;
}

type Paths = typeof posix;

/** "dir/.", "/" and "" copy only a directory's contents, and not the directory itself. */
export function bringsOnlyContent(source: string, paths: Paths): boolean {
  return ['', '.'].includes(paths.basename(source));
}

/** Whether the way a path is written shows that it is a directory. */
export function namesDirectory(path: string, paths: Paths): boolean {
  return path.endsWith('/') || path.endsWith(paths.sep) || bringsOnlyContent(path, paths);
}

/**
 * Applies the rules of `cp`. Returns true if the source goes inside the destination, and false if it takes its name.
 */
export function goesInside(
  sourceIsDirectory: boolean,
  destination: string,
  kind: ResolvedPath['kind'],
  paths: Paths,
): boolean {
  if (kind === 'directory') return true;
  if (kind && sourceIsDirectory) throw new BerthError('cannot copy directory');
  if (namesDirectory(destination, paths) && !sourceIsDirectory)
    throw new BerthError(kind ? 'not a directory' : 'no such directory');
  return false;
}

/** A path that the engine cannot stat is treated as missing. */
export async function resolveInContainer(engine: Engine, container: string, text: string): Promise<ResolvedPath> {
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
