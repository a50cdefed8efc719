import { requireEndMark } from '../../archive/end-mark.ts';
import { BLOCK_BYTES, type EntryHeader } from '../../archive/entry.ts';
import { gunzipped } from '../../archive/gzip.ts';
import { packEntries } from '../../archive/pack.ts';
import { hasFiles, isTopFolder } from '../../archive/remote-folder.ts';
import { formatOf, peek } from '../../archive/sniff.ts';
import { unpackEntries } from '../../archive/unpack.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as files from '../../engine/container-files.ts';
import type { Engine } from '../../engine/engine.ts';
import { unlessMissing } from '../../engine/errors.ts';
import * as volumes from '../../engine/volumes.ts';
import { MOUNT_POINT, withVolumeMounted } from './mounted.ts';

/** Room for the first entry's header, with any extended attributes before it. */
const FIRST_HEADER_BYTES = 128 * 1024;

/** Unpacks an archive into a volume. A volume that was created for it is removed again if that fails. */
export async function importVolume(
  io: Io,
  engine: Engine,
  name: string,
  source: AsyncIterable<Buffer>,
  force: boolean,
): Promise<void> {
  const { head, whole } = await peek(await plainTar(source), FIRST_HEADER_BYTES);
  const top = await topFolderOf(head);
  const steady = engine.forCleanup();
  const isNew = !(await unlessMissing(volumes.inspect(engine, name)));
  if (isNew) await volumes.create(steady, { Name: name });
  try {
    await withVolumeMounted(io, engine, { name, readOnly: false }, async (container) => {
      if (!isNew && !force && (await hasFiles(engine, container, MOUNT_POINT)))
        throw new BerthError(`volume ${name} already has files; --force unpacks the archive over them`);
      const unpack = (path: string, archive: AsyncIterable<Buffer>): Promise<void> =>
        files.put(engine, container, path, archive, false);
      await unpack(MOUNT_POINT, requireEndMark(whole));
      // The engine passes over the entry "./", but takes the same folder's owner and mode from the level above.
      if (top) await unpack('/', packEntries([{ header: { ...top, name: `${MOUNT_POINT.slice(1)}/` } }]));
    });
  } catch (error) {
    if (isNew)
      await volumes
        .remove(steady, name, false)
        .catch((failure: unknown) =>
          io.stderr.line(`WARNING: the incomplete volume ${name} is left: ${messageOf(failure)}`),
        );
    throw error;
  }
}

async function plainTar(source: AsyncIterable<Buffer>): Promise<AsyncIterable<Buffer>> {
  const { head, whole } = await peek(source, BLOCK_BYTES);
  const format = formatOf(head);
  const hasNoEntries = head.length >= BLOCK_BYTES && !head.some(Boolean);
  if (format === 'tar' || hasNoEntries) return whole;
  if (format === 'gzip') return plainTar(gunzipped(whole));
  throw new BerthError(
    format ? 'the archive must be a plain or gzipped tar; decompress it first' : 'the input is not a tar archive',
  );
}

/** tar puts a folder before what is in it, so the top one comes first if it comes at all. */
async function topFolderOf(head: Buffer): Promise<EntryHeader | undefined> {
  for await (const { header } of unpackEntries([head], { needsEndMark: false }))
    return header.type === 'directory' && isTopFolder(header.name) ? header : undefined;
  return undefined;
}
