import { statSync } from 'node:fs';
import path, { posix } from 'node:path';
import { requireEndMark } from '../../../archive/end-mark.ts';
import { followLinks } from '../../../base/atomic-file.ts';
import { attempt, BerthError } from '../../../base/errors.ts';
import { absolutePath, statIfPresent } from '../../../base/paths.ts';
import { systemPath } from '../../../base/raw-names.ts';
import { plural, quote } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import * as files from '../../../engine/container-files.ts';
import type { Engine } from '../../../engine/engine.ts';
import { sendAll } from '../../../verbs/transfer.ts';
import { ContainerPath, withSlashesOnWindows } from './container-path.ts';
import { bringsOnlyContent, type Copy, goesInside, type ResolvedPath, resolveInContainer } from './rules.ts';

/** Resolves to the destination in the form that is shown to the user. */
export async function copyFromContainer(io: Io, engine: Engine, copy: Copy): Promise<string> {
  const { container, destination } = copy;
  const source = withSlashesOnWindows(copy.source);
  const local = destination === '-' ? undefined : await resolveLocalDestination(destination);
  const remote = copy.followsLink ? (await resolveInContainer(engine, container, source)).path : source;
  const { stat, archive } = await files.get(engine, container, remote);
  if (!local) return sendAll(requireEndMark(archive), io.stdout).then(() => destination);

  if (stat.kind === 'file') copy.onFile(stat.size);
  const inside = goesInside(stat.kind === 'directory', destination, local.kind, path);
  const { extractArchive } = await import('../../../archive/extract.ts');
  const dropped = new Map<string, { first: string; others: number }>();
  let skipped = 0;
  await extractArchive(copy.meter(archive), {
    top: await nameInArchive(engine, remote),
    destination: inside ? path.join(local.path, await localNameOf(engine, source)) : local.path,
    onDroppedAttribute(file, attribute) {
      const { first = file, others = -1 } = dropped.get(attribute) ?? {};
      dropped.set(attribute, { first, others: others + 1 });
    },
    onSkipped(name, reason) {
      skipped++;
      io.stderr.line(`skipped ${quote(name)}: ${reason}`);
    },
  });
  for (const [attribute, { first, others }] of dropped) {
    const where = `${quote(first)}${others > 0 ? ` and ${others} more` : ''}`;
    io.stderr.warn(
      `the extended attribute ${quote(attribute)} of ${where} was not kept. To keep it, copy to "-" and unpack with tar --xattrs --xattrs-include='*'`,
    );
  }
  if (skipped > 0) throw new BerthError(`${plural(skipped, 'file')} could not be copied; everything else was copied`);
  return absoluteWithSuffix(destination);
}

async function nameInArchive(engine: Engine, place: string): Promise<string> {
  const { slashed, name } = await ContainerPath.on(engine, place);
  return bringsOnlyContent(slashed, posix) ? '' : name;
}

/** On Windows, the part of a name after a colon would name an alternate data stream of another file. */
async function localNameOf(engine: Engine, source: string): Promise<string> {
  const name = await nameInArchive(engine, source);
  if (process.platform === 'win32' && name.includes(':'))
    throw new BerthError(
      `Windows does not allow ":" in a name: give ${quote(name)} a different name in the destination`,
    );
  return name;
}

export async function resolveLocalDestination(given: string): Promise<ResolvedPath> {
  const place = await followLinks(absolutePath(given));
  if (!statIfPresent(path.dirname(place)))
    throw new BerthError(`invalid output path: directory ${quote(path.dirname(place))} does not exist`);
  const shown = absoluteWithSuffix(given);
  const stats = attempt('stat', shown, () => statSync(systemPath(shown), { throwIfNoEntry: false }));
  // "new/" may be created, but "new/." must already exist.
  if (!stats && bringsOnlyContent(given, path)) throw new BerthError(`stat ${place}: no such file or directory`);
  if (stats && !stats.isDirectory() && !stats.isFile()) {
    const found = stats.isFIFO() || stats.isSocket() ? 'a pipe or a socket' : 'a device';
    throw new BerthError(`invalid output path: ${quote(shown)} must be a directory or a regular file: got ${found}`);
  }
  return { path: place, kind: stats && (stats.isDirectory() ? 'directory' : 'file') };
}

/** Makes a path absolute, and keeps its trailing "/" or "/.". */
function absoluteWithSuffix(given: string): string {
  const dot = path.basename(given || '.') === '.' ? `${path.sep}.` : '';
  return absolutePath(given) + dot + (given.endsWith('/') || given.endsWith(path.sep) ? path.sep : '');
}
