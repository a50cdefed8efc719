import { posix } from 'node:path';
import { FIELDS, nameOf, type RawEntry, readText, recordOf, typeOf } from '../../archive/raw-entry.ts';
import { formatOf } from '../../archive/sniff.ts';
import type { TarVisitor } from '../../archive/walker.ts';
import { BerthError } from '../../base/errors.ts';
import { limits } from '../../base/limits.ts';

const MANIFEST = 'manifest.json';

/** Enough of a file to recognize a compression format. */
const HEAD_BYTES = 6;

/** Records which files an archive from `save` has, while a TarWalker reads it. Only manifest.json is kept whole. */
export class ArchiveContents implements TarVisitor {
  private readonly files = new Map<string, { size: number; head: Buffer }>();
  private readonly links = new Map<string, string>();
  private current = { size: 0, head: Buffer.alloc(0) };
  private bytesToKeep = 0;

  beginEntry(entry: RawEntry): void {
    const name = nameOf(entry);
    const linkTarget = recordOf(entry, 'linkpath') ?? readText(entry.block, FIELDS.linkName);
    if (typeOf(entry.block) === '2') this.links.set(name, posix.join(posix.dirname(name), linkTarget));
    this.current = { size: entry.size, head: Buffer.alloc(0) };
    this.bytesToKeep = name === MANIFEST ? limits.textFileBytes : HEAD_BYTES;
    this.files.set(name, this.current);
  }

  content(bytes: Buffer): void {
    const missing = this.bytesToKeep - this.current.head.length;
    if (missing > 0) this.current.head = Buffer.concat([this.current.head, bytes.subarray(0, missing)]);
  }

  endEntry(): void {}

  sizeOf(name: string): number {
    return this.files.get(name)?.size ?? 0;
  }

  totalSize(names: readonly string[]): number {
    return names.reduce((sum, name) => sum + this.sizeOf(name), 0);
  }

  /** Undefined for a file that is not compressed. */
  compressionOf(name: string): ReturnType<typeof formatOf> {
    const head = this.files.get(name)?.head;
    return head && formatOf(head);
  }

  /** The files of the image. Engine 20.10 stores a layer that occurs twice as a link, which is resolved here. */
  imageFiles(): { config: string; layers: string[] } {
    const { Config, Layers } = this.parseManifest() ?? {};
    const layers: unknown = Layers ?? [];
    if (typeof Config !== 'string' || !Array.isArray(layers))
      throw new BerthError(`the source's archive has no valid ${MANIFEST}`);
    return { config: Config, layers: layers.map((name) => this.links.get(name) ?? String(name)) };
  }

  private parseManifest(): { Config?: unknown; Layers?: unknown } | undefined {
    try {
      return JSON.parse(String(this.files.get(MANIFEST)?.head))[0];
    } catch {
      return undefined;
    }
  }
}
