import { extract } from 'tar-stream';
import { BerthError, messageOf } from '../base/errors.ts';
import { requireEndMark } from './end-mark.ts';
import type { TarEntry } from './entry.ts';
import { PaxReader } from './pax.ts';

export interface UnpackOptions {
  /**
   * Set this to false for an archive from a user. Some tools omit the closing zero blocks, but an engine never does.
   */
  needsEndMark?: boolean;
}

/** Reads a tar archive entry by entry. An entry's content can be read only until the next entry is requested. */
export async function* unpackEntries(
  archive: AsyncIterable<Buffer> | Iterable<Buffer>,
  { needsEndMark = true }: UnpackOptions = {},
): AsyncGenerator<Required<TarEntry>> {
  const pax = new PaxReader();
  const extractor = extract({ allowUnknownFormat: true, filenameEncoding: 'latin1' } as Parameters<typeof extract>[0]);
  let wake = (): void => {};
  extractor.on('drain', () => wake()).on('close', () => wake());
  const feed = async (): Promise<void> => {
    for await (const chunk of needsEndMark ? requireEndMark(archive) : archive) {
      if (extractor.destroyed) return;
      pax.note(chunk);
      if (extractor.write(chunk)) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    extractor.end(undefined);
  };
  feed().catch((error) => extractor.destroy(error));
  try {
    for await (const entry of extractor) {
      entry.on('error', () => {});
      yield { header: pax.complete(entry.header, entry.offset), content: explained(entry as AsyncIterable<Buffer>) };
      entry.resume();
    }
  } catch (error) {
    throw explain(error);
  }
}

async function* explained(content: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    yield* content;
  } catch (error) {
    throw explain(error);
  }
}

function explain(error: unknown): BerthError {
  return error instanceof BerthError
    ? error
    : new BerthError(`the archive is damaged or cut short: ${messageOf(error)}`);
}
