import { BLOCK_BYTES, type TarEntries } from '../../archive/entry.ts';
import { gunzipped } from '../../archive/gzip.ts';
import { memoryEntry } from '../../archive/pack.ts';
import { formatOf, peek } from '../../archive/sniff.ts';
import { unpackEntries } from '../../archive/unpack.ts';
import { BerthError } from '../../base/errors.ts';
import { readWhole } from '../../base/small-file.ts';
import { type BuildContext, withOutsideDockerfile } from './contents.ts';

/** A stream that is an archive is used as the context. Any other stream is a Dockerfile with an empty context. */
export async function streamContext(
  source: AsyncIterable<Buffer>,
  dockerfile: string | Buffer | undefined,
): Promise<BuildContext> {
  const { head, whole } = await peek(source, BLOCK_BYTES);
  const format = formatOf(head);
  if (!format) {
    if (Buffer.isBuffer(dockerfile)) throw new BerthError('build context is not an archive');
    if (dockerfile) throw new BerthError('ambiguous Dockerfile source: both stdin and flag correspond to Dockerfiles');
    const entry = memoryEntry('Dockerfile', await readWhole(whole, 'the Dockerfile'), 0o644);
    return { entries: () => [entry], dockerfile: 'Dockerfile' };
  }
  const entries = (): TarEntries => {
    if (format === 'other compression')
      throw new BerthError('only a plain or gzipped archive can be listed, or used with a Dockerfile from stdin');
    return unpackEntries(format === 'tar' ? whole : gunzipped(whole), { needsEndMark: false });
  };
  if (Buffer.isBuffer(dockerfile)) return withOutsideDockerfile(entries(), dockerfile);
  return { entries, dockerfile, packed: whole };
}
