import { existsSync, lstatSync, realpathSync, statSync } from 'node:fs';
import path, { posix } from 'node:path';
import { requireEndMark } from '../../archive/end-mark.ts';
import { followLinks } from '../../base/atomic-file.ts';
import { attempt, BerthError } from '../../base/errors.ts';
import { quote } from '../../base/text.ts';
import type { Io } from '../../cli/io.ts';
import * as files from '../../engine/container-files.ts';
import type { Engine } from '../../engine/engine.ts';
import { EngineError } from '../../engine/errors.ts';
import { sendAll } from '../../verbs/transfer.ts';

export interface Copy {
  container: string;
  source: string;
  destination: string;
  followsLink: boolean;
  /** Gives the files to the container's user. */
  chownsToContainerUser: boolean;
  /** Sees the archive go by. */
  meter(archive: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
}

type Kind = files.PathStat['kind'] | undefined;
type Paths = typeof posix;

/** The name under which a source arrives in a directory. "dir/." and "/" bring only their content, and have none. */
function arrivingName(source: string, paths: Paths): string {
  const name = paths.basename(source);
  return name === '.' ? '' : name;
}

/** The rules of `cp`: whether the source goes into the destination, or becomes it. */
function goesInside(sourceIsDirectory: boolean, destination: string, kind: Kind, paths: Paths): boolean {
  if (kind === 'directory') return true;
  if (kind && sourceIsDirectory) throw new BerthError('cannot copy directory');
  const namesDirectory =
    destination.endsWith('/') || destination.endsWith(paths.sep) || paths.basename(destination) === '.';
  if (namesDirectory && !sourceIsDirectory) throw new BerthError(kind ? 'not a directory' : 'no such directory');
  return false;
}

/** What is at a path, and where: a link is replaced by its target. A path that cannot be looked at counts as absent. */
async function resolveInContainer(
  engine: Engine,
  container: string,
  given: string,
): Promise<{ path: string; kind: Kind }> {
  const stat = (place: string): Promise<files.PathStat | undefined> =>
    files
      .stat(engine, container, place)
      .catch((error: unknown) => (error instanceof EngineError ? undefined : Promise.reject(error)));
  const found = await stat(given);
  if (found?.kind !== 'symlink') return { path: given, kind: found?.kind };
  const target = posix.resolve('/', posix.dirname(given), found.linkTarget);
  return { path: target, kind: (await stat(target))?.kind };
}

export async function copyFromContainer(io: Io, engine: Engine, copy: Copy): Promise<void> {
  const { container, source, destination } = copy;
  const local = destination === '-' ? undefined : await resolveLocalDestination(destination);
  const remote = copy.followsLink ? (await resolveInContainer(engine, container, source)).path : source;
  const { stat, archive } = await files.get(engine, container, remote);
  if (!local) return sendAll(requireEndMark(archive), io.stdout);

  const nameOf = (place: string): string => arrivingName(place, posix) && posix.basename(posix.resolve('/', place));
  const inside = goesInside(stat.kind === 'directory', destination, local.kind, path);
  const { extractArchive } = await import('../../archive/extract.ts');
  await extractArchive(copy.meter(archive), {
    top: nameOf(remote),
    destination: inside ? path.join(local.path, nameOf(source)) : local.path,
  });
}

async function resolveLocalDestination(given: string): Promise<{ path: string; kind: Kind }> {
  const place = await followLinks(path.resolve(given));
  if (!existsSync(path.dirname(place)))
    throw new BerthError(`invalid output path: directory ${quote(path.dirname(place))} does not exist`);
  const stats = attempt('stat', place, () => statSync(place, { throwIfNoEntry: false }));
  if (stats && !stats.isDirectory() && !stats.isFile())
    throw new BerthError(`invalid output path: ${quote(place)} must be a directory or a regular file`);
  return { path: place, kind: stats && (stats.isDirectory() ? 'directory' : 'file') };
}

export async function copyToContainer(io: Io, engine: Engine, copy: Copy): Promise<void> {
  const { container, source, destination } = copy;
  const remote = await resolveInContainer(engine, container, destination);
  const shown = quote(`${container}:${destination}`);
  if (remote.kind === 'special') throw new BerthError(`destination ${shown} must be a directory or a regular file`);
  if (source === '-') {
    if (remote.kind !== 'directory') throw new BerthError(`destination ${shown} must be a directory`);
    return files.put(engine, container, remote.path, copy.meter(io.stdin.chunks()), copy.chownsToContainerUser);
  }

  // With a slash at its end, a link is followed as the system would.
  const follows = copy.followsLink || /[/\\]\.?$/.test(source);
  const local = attempt('lstat', path.resolve(source), () =>
    follows ? realpathSync.native(source) : path.resolve(source),
  );
  const isDirectory = attempt('lstat', local, () => lstatSync(local)).isDirectory();
  const inside = goesInside(isDirectory, destination, remote.kind, posix);
  const target = posix.resolve('/', remote.path);
  const name = inside ? arrivingName(source, path) && path.basename(path.resolve(source)) : posix.basename(target);
  const { packEntries, treeEntries } = await import('../../archive/pack.ts');
  await files.put(
    engine,
    container,
    inside ? target : posix.dirname(target),
    copy.meter(packEntries(treeEntries(local, name))),
    copy.chownsToContainerUser,
  );
}
