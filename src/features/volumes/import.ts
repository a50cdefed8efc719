import { plainTar } from '../../archive/decompress.ts';
import { hasFiles } from '../../archive/remote-folder.ts';
import { peek } from '../../archive/sniff.ts';
import { BerthError, Interrupted, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as files from '../../engine/container-files.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as volumes from '../../engine/volumes.ts';
import { ArchiveConverter } from './convert.ts';
import { isPodman, MOUNT_POINT, withVolumeMounted } from './mounted.ts';
import { requireLastingStorage } from './users.ts';

/** This much is read before the volume is touched, so that a short stream is validated completely. */
const READ_AHEAD_BYTES = 128 * 1024;

export interface ArchiveSource {
  chunks: AsyncIterable<Buffer>;
  /** Reads the same bytes again. It is absent for a pipe. */
  reopen?: () => AsyncIterable<Buffer>;
}

/** Unpacks an archive into a volume. If that fails, a volume that was created for the import is removed again. */
export async function importVolume(
  io: Io,
  engine: Engine,
  name: string,
  source: ArchiveSource,
  force: boolean,
): Promise<void> {
  const tar = await plainTar(source.chunks);
  const existing = await unlessMissing(volumes.inspect(engine, name));
  if (existing) await requireLastingStorage(engine, existing);
  // When Docker unpacks directly into the volume, it skips the top folder's owner and mode, and some versions reject a
  // symlink that points above it. So on Docker we unpack into the root. Podman finds the volume only from the given
  // path.
  const [path, folder] = (await isPodman(engine)) ? [MOUNT_POINT, ''] : ['/', `${MOUNT_POINT.slice(1)}/`];
  const converter = new ArchiveConverter(folder);
  const { whole } = await peek(converter.convert(tar), READ_AHEAD_BYTES);

  const cleanupEngine = engine.forCleanup();
  if (!existing) await volumes.create(cleanupEngine, { Name: name });
  try {
    await withVolumeMounted(io, engine, { name, readOnly: false }, async (container) => {
      const unpack = (): Promise<void> => files.put(engine, container, path, whole, false);
      if (!existing) return unpack();
      if (!force && (await hasFiles(engine, container, MOUNT_POINT)))
        throw new BerthError(`volume ${name} already has files; --force unpacks the archive over them`);
      if (source.reopen) await checkArchive(source.reopen(), name);
      await unpack().catch((error: unknown) => reportPartialChange(io, name, error));
    });
  } catch (error) {
    if (!existing)
      await volumes
        .remove(cleanupEngine, name, false)
        .catch((failure: unknown) =>
          io.stderr.warn(`the incomplete volume ${name} could not be removed: ${messageOf(failure)}`),
        );
    throw error;
  }
  for (const warning of converter.notes.warnings) io.stderr.warn(warning);
}

/** Validates the whole archive in the same way as the import, without sending any of it. */
async function checkArchive(chunks: AsyncIterable<Buffer>, name: string): Promise<void> {
  try {
    for await (const _piece of new ArchiveConverter('').convert(await plainTar(chunks))) {
      // Only a failure matters here.
    }
  } catch (error) {
    if (error instanceof Interrupted) throw error;
    throw new BerthError(`${messageOf(error)}\nNothing was written to volume ${name}.`, { cause: error });
  }
}

function reportPartialChange(io: Io, name: string, error: unknown): never {
  const state = `The import stopped partway, so volume ${name} may be partly changed, and a file in it may be incomplete.`;
  if (!(error instanceof Interrupted)) throw new BerthError(`${messageOf(error)}\n${state}`, { cause: error });
  io.stderr.line(state);
  throw error;
}
