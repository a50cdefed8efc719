import { posix } from 'node:path';
import { BLOCK_BYTES } from '../../archive/entry.ts';
import {
  describeEntry,
  type Extent,
  encodeHeaders,
  FIELDS,
  nameOf,
  paddingAfter,
  type RawEntry,
  readNumber,
  readText,
  recordOf,
  typeOf,
  writeText,
} from '../../archive/raw-entry.ts';
import { type TarVisitor, TarWalker } from '../../archive/walker.ts';
import { BerthError } from '../../base/errors.ts';
import { trackAllocation } from '../../base/garbage.ts';
import { ImportNotes } from './import-notes.ts';

/** Each entry type that can be imported, with the standard type that it becomes. */
const STANDARD_TYPES: Record<string, string> = {
  ...Object.fromEntries([...'0123456'].map((type) => [type, type])),
  // A contiguous file, GNU's sparse file, and a folder of GNU's incremental format.
  7: '0',
  S: '0',
  D: '5',
};

/** A global PAX header and a volume label describe the archive, and are not files. */
const SKIPPED_TYPES = 'gV';

/** Linux supports attributes only in these four namespaces. Any other, such as com.apple, makes the engine fail. */
const FOREIGN_ATTRIBUTE = /^SCHILY\.xattr\.(?!(?:user|trusted|security|system)\.)/;

const ZEROS = Buffer.alloc(128 * 1024);

/** Validates an archive from any common tar program, and rewrites it in a form that every engine can unpack. */
export class ArchiveConverter implements TarVisitor {
  readonly notes = new ImportNotes();
  /** The pending output. A number represents that many zeros, because a hole can be larger than memory. */
  private output: (Buffer | number)[] = [];
  /** The remaining extents of the current entry, in reverse order. */
  private extents: Extent[] = [];
  private position = 0;
  private size = 0;

  /** `folder` is a prefix for every name. It is empty, or ends in a slash. */
  constructor(private readonly folder: string) {}

  async *convert(archive: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const walker = new TarWalker(this);
    for await (const chunk of archive) {
      walker.push(chunk);
      yield* this.takeOutput();
    }
    walker.end();
    // The input's own padding is left out, because Podman fails when anything follows these two blocks.
    yield ZEROS.subarray(0, 2 * BLOCK_BYTES);
  }

  beginEntry(entry: RawEntry): void {
    const type = typeOf(entry.block);
    [this.extents, this.position, this.size] = [[], 0, 0];
    if (SKIPPED_TYPES.includes(type)) return;
    // The oldest format marks a folder only by the slash at the end of its name.
    const standardType = type === '0' && nameOf(entry).endsWith('/') ? '5' : STANDARD_TYPES[type];
    if (!standardType) {
      const kind = type === 'M' ? 'continues a file from another part of the archive' : 'has an unknown type';
      throw new BerthError(`the archive cannot be imported: ${describeEntry(entry)} ${kind}`);
    }
    if (standardType === '0') {
      this.size = type === 'S' ? readNumber(entry.block, FIELDS.sparseFileSize) : entry.size;
      this.extents = type === 'S' ? checkedExtents(entry, this.size).reverse() : [[0, entry.size]];
    }
    const foreign = entry.records.filter(([key]) => FOREIGN_ATTRIBUTE.test(key));
    this.notes.add(entry, foreign.length > 0);
    entry.records = entry.records.filter((record) => !foreign.includes(record));
    this.moveIntoFolder(entry);
    writeText(entry.block, FIELDS.type, standardType);
    entry.size = this.size;
    this.output.push(...encodeHeaders(entry));
  }

  content(bytes: Buffer): void {
    for (let at = 0, extent = this.extents.at(-1); extent && at < bytes.length; extent = this.extents.at(-1)) {
      const [offset, length] = extent;
      this.addZerosUpTo(offset);
      const data = bytes.subarray(at, at + offset + length - this.position);
      this.output.push(data);
      at += data.length;
      this.position += data.length;
      if (this.position === offset + length) this.extents.pop();
    }
  }

  endEntry(): void {
    this.addZerosUpTo(this.size + paddingAfter(this.size));
  }

  private addZerosUpTo(position: number): void {
    const length = position - this.position;
    if (length <= 0) return;
    this.output.push(length < BLOCK_BYTES ? ZEROS.subarray(0, length) : length);
    this.position = position;
  }

  private moveIntoFolder(entry: RawEntry): void {
    const moved = (path: string): string => {
      const relative = path.replace(/^\/+/, '');
      if (relative.includes('..') && /^\.\.(\/|$)/.test(posix.normalize(relative)))
        throw new BerthError(`the archive cannot be imported: ${describeEntry(entry)} leads outside the volume`);
      return this.folder + relative || '.';
    };
    if (typeOf(entry.block) === '1')
      setPath(entry, 'linkpath', moved(recordOf(entry, 'linkpath') ?? readText(entry.block, FIELDS.linkName)));
    setPath(entry, recordOf(entry, 'GNU.sparse.name') ? 'GNU.sparse.name' : 'path', moved(nameOf(entry)));
  }

  /** Joins adjacent pieces, because each piece costs a system call. */
  private *takeOutput(): Generator<Buffer> {
    const pieces = this.output;
    this.output = [];
    let run: Buffer[] = [];
    for (const piece of [...pieces, 0]) {
      if (typeof piece !== 'number') {
        run.push(piece);
        continue;
      }
      const joined = run.length === 1 ? (run[0] as Buffer) : Buffer.concat(run);
      if (run.length > 1) trackAllocation(joined.length);
      if (joined.length > 0) yield joined;
      run = [];
      for (let left = piece; left > 0; left -= ZEROS.length) yield ZEROS.subarray(0, left);
    }
  }
}

/** Stores a path in the header if it fits, and otherwise in a PAX record, which overrides the header. */
function setPath(entry: RawEntry, key: 'path' | 'linkpath' | 'GNU.sparse.name', path: string): void {
  const field = key === 'linkpath' ? FIELDS.linkName : FIELDS.name;
  const fits = key !== 'GNU.sparse.name' && path.length <= field[1] - field[0] && !entry.block[FIELDS.prefix[0]];
  entry.records = entry.records.filter(([found]) => found !== key);
  if (fits) writeText(entry.block, field, path);
  else entry.records.push([key, path]);
}

/** The extents must be in order, lie within the file, and add up to the content that the archive holds. */
function checkedExtents(entry: RawEntry, fileSize: number): Extent[] {
  let [end, stored] = [0, 0];
  for (const [offset, length] of entry.extents) {
    end = offset >= end ? offset + length : Number.NaN;
    stored += length;
  }
  if (end <= fileSize && stored === entry.size && Number.isSafeInteger(fileSize)) return entry.extents;
  throw new BerthError(`the archive is damaged: the map of the sparse file ${describeEntry(entry)} is not valid`);
}
