import { BerthError, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Volume } from '../../engine/volumes.ts';
import { sortedByName } from '../../format/human.ts';

/** Lists the running containers that can write to a volume, either by its name or through its folder on the host. */
async function writersOf(engine: Engine, { Name: name, Mountpoint, Options }: Volume): Promise<string[]> {
  const folders = [Mountpoint, /\br?bind\b/.test(Options?.o ?? '') && Options?.device?.replace(/\/+$/, '')];
  const isInVolume = (path = ''): boolean => folders.some((folder) => folder && `${path}/`.startsWith(`${folder}/`));
  const writers = (await containers.list(engine)).filter(
    ({ State, Mounts }) =>
      State !== 'paused' && Mounts?.some(({ Name, Source, RW }) => RW && (Name === name || isInVolume(Source))),
  );
  return sortedByName(writers, containers.nameOf).map(containers.nameOf);
}

/** A volume's files are read one after another, so a copy made during writes may be inconsistent. */
export async function warnOfWriters(io: Io, engine: Engine, volume: Volume): Promise<void> {
  let names: string[];
  try {
    names = await writersOf(engine, volume);
  } catch (error) {
    if (io.signal.aborted || !(error instanceof BerthError)) throw error;
    io.stderr.warn(`could not check whether a container writes to volume ${volume.Name}: ${messageOf(error)}`);
    return;
  }
  if (names.length === 0) return;
  const [subject, object] = names.length === 1 ? ['container', 'it'] : ['containers', 'them'];
  io.stderr.warn(
    `the running ${subject} ${names.join(', ')} can write to volume ${volume.Name}, so the archive may be inconsistent. Stop ${object} first for a reliable backup`,
  );
}

/** A volume in memory is emptied when the last container unmounts it, which would be our temporary container. */
export async function requireLastingStorage(engine: Engine, { Name: name, Driver, Options }: Volume): Promise<void> {
  const type = Options?.type ?? '';
  if (Driver !== 'local' || !['tmpfs', 'ramfs'].includes(type)) return;
  const isMounted = (await containers.list(engine, { all: true, filters: [['volume', name]] })).some(({ State }) =>
    ['running', 'paused'].includes(State),
  );
  if (!isMounted)
    throw new BerthError(
      `volume ${name} is a ${type} that no running container has mounted, so the files would be lost at once; start a container that uses it first`,
    );
}
