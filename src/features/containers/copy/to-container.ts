import { lstatSync } from 'node:fs';
import path, { posix } from 'node:path';
import type { TarEntry } from '../../../archive/entry.ts';
import { attempt, BerthError } from '../../../base/errors.ts';
import { absolutePath, realPath } from '../../../base/paths.ts';
import { systemPath } from '../../../base/raw-names.ts';
import { quote } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import * as files from '../../../engine/container-files.ts';
import type { Engine } from '../../../engine/engine.ts';
import { ContainerPath } from './container-path.ts';
import { bringsOnlyContent, type Copy, goesInside, namesDirectory, resolveInContainer } from './rules.ts';

/** Resolves to the destination in the form that is shown to the user. */
export async function copyToContainer(io: Io, engine: Engine, copy: Copy): Promise<string> {
  const { container, source, destination } = copy;
  const remote = await resolveInContainer(engine, container, destination);
  const shown = quote(`${container}:${destination}`);
  if (remote.kind === 'device')
    throw new BerthError(`destination ${shown} must be a directory or a regular file: got a device`);
  const put = async (directory: string, archive: AsyncIterable<Buffer>): Promise<string> => {
    await files.put(engine, container, directory, copy.meter(archive), copy.chownsToContainerUser || undefined);
    return `${container}:${remote.path}`;
  };
  if (source === '-') {
    if (remote.kind !== 'directory') throw new BerthError(`destination ${shown} must be a directory`);
    return put(remote.path, io.stdin.chunks());
  }

  const local = resolveLocalSource(source, copy.followsLink);
  const inside = goesInside(
    local.isDirectory,
    (await ContainerPath.on(engine, destination)).slashed,
    remote.kind,
    posix,
  );
  const target = await ContainerPath.on(engine, remote.path);
  const ownName = bringsOnlyContent(source, path) ? '' : path.basename(absolutePath(source));
  const [{ packEntries }, { treeEntries }] = await Promise.all([
    import('../../../archive/pack.ts'),
    import('../../../archive/tree.ts'),
  ]);
  function* entries(): Generator<TarEntry> {
    for (const entry of treeEntries(local.path, inside ? ownName : target.name)) {
      copy.onFile(entry.header.size ?? 0);
      yield entry;
    }
  }
  return put(inside ? target.absolute : target.parent, packEntries(entries()));
}

function resolveLocalSource(given: string, followsLink: boolean): { path: string; isDirectory: boolean } {
  const absolute = absolutePath(given);
  // A trailing slash makes a symlink be followed, as it does in system calls.
  const mustBeDirectory = namesDirectory(given, path);
  const place =
    followsLink || mustBeDirectory
      ? realPath(absolute)
      : path.join(realPath(path.dirname(absolute)), path.basename(absolute));
  const isDirectory = attempt('lstat', place, () => lstatSync(systemPath(place))).isDirectory();
  if (mustBeDirectory && !isDirectory) throw new BerthError('not a directory');
  return { path: place, isDirectory };
}
