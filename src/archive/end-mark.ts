import { TarWalker } from './walker.ts';

/**
 * Passes an archive through, and throws unless every entry is complete and the closing zero blocks are present. An
 * engine that fails partway through an archive may still end its response normally, so this is the only sign of it.
 */
export async function* requireEndMark(archive: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  const walker = new TarWalker();
  for await (const chunk of archive) {
    walker.push(chunk);
    yield chunk;
  }
  walker.end();
}
