import { truncate, unlink } from 'node:fs/promises';
import { followLinks, isStreamPath } from '../../base/atomic-file.ts';
import { BerthError, errorCode, fileError, prefixed } from '../../base/errors.ts';
import { writeInPlace } from '../../base/file-streams.ts';
import { systemPath } from '../../base/raw-names.ts';
import type { Io } from '../../cli/io.ts';

/** A failed build must not leave an earlier image's ID behind, because a script might deploy it. */
export async function clearIdFile(path: string): Promise<void> {
  if (isStreamPath(path)) return;
  const target = systemPath(await followLinks(path));
  await unlink(target)
    // A file that cannot be removed, such as a bind-mounted one, can still be emptied.
    .catch((error: unknown) => (errorCode(error) === 'ENOENT' ? undefined : truncate(target)))
    .catch((error: unknown) => {
      throw prefixed('Removing image ID file', fileError('remove', path, error));
    });
}

export async function writeIdFile(io: Io, path: string, id: string): Promise<void> {
  if (!id) throw new BerthError(`Server did not provide an image ID. Cannot write ${path}`);
  if (path === '/dev/stdout') io.stdout.write(id);
  else await writeInPlace(path, id, { signal: io.signal });
}
