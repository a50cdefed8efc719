import { TarWalker } from '../../archive/walker.ts';
import { BerthError, prefixed } from '../../base/errors.ts';
import * as images from '../../engine/images.ts';
import { ArchiveContents } from './contents.ts';
import type { Peer } from './peer.ts';
import type { SourceImage } from './source-image.ts';
import { Spool } from './spool.ts';

/**
 * The archive that the source's `save` gives for an image, which can be read more than once. The image is saved by its
 * ID, so the archive has no names, and loading it moves no tag.
 */
export class SavedImage {
  private readonly closing = new AbortController();
  private spool: Spool | undefined;

  constructor(
    private readonly source: Peer,
    private readonly image: SourceImage,
    /** Called for each piece of the archive that is read. */
    private readonly onRead: (bytes: number) => void,
  ) {}

  /**
   * Reads the archive to its end, since the file that lists the layers comes after them. `save` is slow, so `keepsCopy`
   * keeps the archive on disk for `open`. If there is no room for it, `open` asks the source again.
   */
  async scan({ keepsCopy }: { keepsCopy: boolean }): Promise<ArchiveContents> {
    const contents = new ArchiveContents();
    const walker = new TarWalker(contents);
    if (keepsCopy) this.spool = await Spool.create(this.image.record.Size ?? 0);
    for await (const chunk of this.counted(await this.save())) {
      walker.push(chunk);
      if (this.spool && !(await this.spool.append(chunk))) await this.dropSpool();
    }
    walker.end();
    return contents;
  }

  /** Resolves once the source has begun to answer, so that the target is not kept waiting with an open request. */
  async open(): Promise<AsyncIterable<Buffer>> {
    return this.counted(this.spool?.replay() ?? (await this.save()));
  }

  async close(): Promise<void> {
    this.closing.abort(new BerthError('the archive is no longer needed'));
    await this.dropSpool();
  }

  private async dropSpool(): Promise<void> {
    await this.spool?.close();
    this.spool = undefined;
  }

  private save(): Promise<AsyncIterable<Buffer>> {
    const { engine } = this.source;
    const { id, manifestId, platform } = this.image;
    const signal = AbortSignal.any([engine.signal, this.closing.signal]);
    // The error is wrapped so that it is not taken for a refusal by the target.
    return images.save(engine.with({ signal }), [id], manifestId ? platform : undefined).catch((error: unknown) => {
      throw prefixed('the source cannot save it', error);
    });
  }

  private async *counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.onRead(chunk.length);
      yield chunk;
    }
  }
}
