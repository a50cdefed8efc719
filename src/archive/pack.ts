import { setImmediate as nextTurn } from 'node:timers/promises';
import { pack } from 'tar-stream';
import { trackAllocation } from '../base/garbage.ts';
import { hasContent, type TarEntries, type TarEntry } from './entry.ts';
import { PaxWriter } from './pax.ts';

export type { TarEntry as Entry };

/** Headers and small files are joined up to this size, since each piece costs the reader a system call. */
const BATCH_BYTES = 128 * 1024;

/** Streams entries as a tar archive, reading each only when the consumer is ready for it. */
export async function* packEntries(entries: TarEntries): AsyncGenerator<Buffer> {
  const pax = new PaxWriter();
  const batch = new Batch();
  const archive = pack({ map: (piece) => pax.unmask(piece as Buffer) });
  // An error also reaches the code that waits for the entry, so it can be ignored here.
  archive.on('data', (piece) => batch.add(piece as Buffer)).on('error', () => {});
  for await (const { header, content } of entries) {
    const sink = archive.entry(pax.prepare(header));
    const progress = watch(sink);
    for await (const chunk of (hasContent(header) && content) || []) {
      if (!sink.write(chunk)) await progress();
      if (batch.isFull) yield* batch.take();
    }
    sink.end(undefined);
    while (!sink.destroyed) await progress();
    if (batch.isFull) yield* batch.take();
  }
  archive.finalize();
  await new Promise<void>((resolve, reject) => archive.on('end', resolve).on('error', reject));
  yield* batch.take();
}

/** Returns a function that waits until the sink has room or is closed. */
function watch(sink: ReturnType<ReturnType<typeof pack>['entry']>): () => Promise<void> {
  let waiter: { resolve(): void; reject(error: Error): void } | undefined;
  const wake = (): void => waiter?.resolve();
  sink
    .on('drain', wake)
    .on('close', wake)
    .on('error', (error) => waiter?.reject(error));
  return () =>
    new Promise((resolve, reject) => {
      waiter = { resolve, reject };
    });
}

class Batch {
  private pieces: Buffer[] = [];
  private size = 0;

  get isFull(): boolean {
    return this.size >= BATCH_BYTES;
  }

  add(piece: Buffer): void {
    this.pieces.push(piece);
    this.size += piece.length;
  }

  async *take(): AsyncGenerator<Buffer> {
    const { pieces, size } = this;
    [this.pieces, this.size] = [[], 0];
    trackAllocation(size);
    yield (pieces.length === 1 && pieces[0]) || Buffer.concat(pieces, size);
    // Files are read synchronously, so a fast reader would prevent signal handlers from running.
    await nextTurn();
  }
}

export function memoryEntry(name: string, content: Buffer, mode = 0o600): TarEntry {
  return { header: { name, size: content.length, mode }, content: [content] };
}

export function singleFileArchive(name: string, content: Buffer): AsyncGenerator<Buffer> {
  return packEntries([memoryEntry(name, content)]);
}
