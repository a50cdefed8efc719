import type { Io } from '../../cli/io.ts';
import * as files from '../../engine/container-files.ts';
import type { Engine } from '../../engine/engine.ts';
import * as volumes from '../../engine/volumes.ts';
import { saveArchive } from '../../verbs/transfer.ts';
import { isPodman, MOUNT_POINT, withVolumeMounted } from './mounted.ts';
import { warnOfWriters } from './users.ts';

/** Starts downloading an archive from the given engine. */
export type ArchiveDownload = (engine: Engine) => Promise<AsyncIterable<Buffer>>;

/** Writes a volume's files as a tar archive, to a file or to stdout. `watch` can wrap the download to limit it. */
export async function exportVolume(
  io: Io,
  engine: Engine,
  name: string,
  path: string | undefined,
  watch: (download: ArchiveDownload) => ReturnType<ArchiveDownload> = (download) => download(engine),
): Promise<void> {
  // Mounting a volume that does not exist would create it.
  const volume = await volumes.inspect(engine, name);
  if (await isPodman(engine))
    io.stderr.warn(
      'through this API, Podman reports root as the owner of every file; "podman volume export" keeps owners',
    );
  await warnOfWriters(io, engine, volume);
  await withVolumeMounted(io, engine, { name: volume.Name, readOnly: true }, (container) =>
    saveArchive(io, path, () =>
      watch(async (reader) => (await files.get(reader, container, `${MOUNT_POINT}/.`)).archive),
    ),
  );
}
