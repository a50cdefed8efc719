import { TarWalker } from './walker.ts';

/**
 * Passes an archive through, and throws unless it is complete: every entry whole, and then the zeros that end it.
 * An engine that fails in the middle of an archive may still end its reply normally, so this is the only sign.
 */
export async function* requireEndMark(archive: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  const walker = new TarWalker();
  for await (const chunk of archive) {
    walker.push(chunk);
    yield chunk;
  }
  walker.end();
}
