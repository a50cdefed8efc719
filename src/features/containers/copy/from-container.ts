import { statSync } from 'node:fs';
import path, { posix } from 'node:path';
import { requireEndMark } from '../../../archive/end-mark.ts';
import { followLinks } from '../../../base/atomic-file.ts';
import { attempt, BerthError } from '../../../base/errors.ts';
import { absolutePath, statIfPresent } from '../../../base/paths.ts';
import { systemPath } from '../../../base/raw-names.ts';
import { quote } from '../../../base/text.ts';
import type { Io } from '../../../cli/io.ts';
import * as files from '../../../engine/container-files.ts';
import type { Engine } from '../../../engine/engine.ts';
import { sendAll } from '../../../verbs/transfer.ts';
import { bringsOnlyContent, type Copy, goesInside, type Place, resolveInContainer } from './rules.ts';

/** Resolves to the destination as it is reported. */
export async function copyFromContainer(io: Io, engine: Engine, copy: Copy): Promise<string> {
  const { container, source, destination } = copy;
  const local = destination === '-' ? undefined : await resolveLocalDestination(destination);
  const remote = copy.followsLink ? (await resolveInContainer(engine, container, source)).path : source;
  const { stat, archive } = await files.get(engine, container, remote);
  if (!local) return sendAll(requireEndMark(archive), io.stdout).then(() => destination);

  if (stat.kind === 'file') copy.onFile(stat.size);
  const nameOf = (place: string): string =>
    bringsOnlyContent(place, posix) ? '' : posix.basename(posix.resolve('/', place));
  const inside = goesInside(stat.kind === 'directory', destination, local.kind, path);
  const { extractArchive } = await import('../../../archive/extract.ts');
  const dropped = new Map<string, { first: string; others: number }>();
  await extractArchive(copy.meter(archive), {
    top: nameOf(remote),
    destination: inside ? path.join(local.path, nameOf(source)) : local.path,
    onDroppedAttribute(file, attribute) {
      const { first = file, others = -1 } = dropped.get(attribute) ?? {};
      dropped.set(attribute, { first, others: others + 1 });
    },
  });
  for (const [attribute, { first, others }] of dropped) {
    const where = `${quote(first)}${others > 0 ? ` and ${others} more` : ''}`;
    io.stderr.line(
      `WARNING: the extended attribute ${quote(attribute)} of ${where} was not kept. To keep it, copy to "-" and unpack with tar --xattrs --xattrs-include='*'`,
    );
  }
  return spelledOut(destination);
}

export async function resolveLocalDestination(given: string): Promise<Place> {
  const place = await followLinks(absolutePath(given));
  if (!statIfPresent(path.dirname(place)))
    throw new BerthError(`invalid output path: directory ${quote(path.dirname(place))} does not exist`);
  const shown = spelledOut(given);
  const stats = attempt('stat', shown, () => statSync(systemPath(shown), { throwIfNoEntry: false }));
  // "new/" may be made, but "new/." says that it is there.
  if (!stats && bringsOnlyContent(given, path)) throw new BerthError(`stat ${place}: no such file or directory`);
  if (stats && !stats.isDirectory() && !stats.isFile()) {
    const found = stats.isFIFO() || stats.isSocket() ? 'a pipe or a socket' : 'a device';
    throw new BerthError(`invalid output path: ${quote(shown)} must be a directory or a regular file: got ${found}`);
  }
  return { path: place, kind: stats && (stats.isDirectory() ? 'directory' : 'file') };
}

/** Absolute, with the "/" or "/." that it ended in. */
function spelledOut(given: string): string {
  const dot = path.basename(given || '.') === '.' ? `${path.sep}.` : '';
  return absolutePath(given) + dot + (given.endsWith('/') ? path.sep : '');
}
