import { BerthError } from '../base/errors.ts';
import { BLOCK_BYTES } from './entry.ts';
import {
  describeEntry,
  FIELDS,
  isTarHeader,
  type PaxRecord,
  paddingAfter,
  parseRecords,
  type RawEntry,
  readNumber,
  readText,
  recordOf,
  typeOf,
} from './raw-entry.ts';

/** The largest size that the engine accepts for one entry's PAX records or long name. */
const EXTENDED_HEADER_BYTES = 1024 * 1024;

/** Links, devices, folders and FIFOs have no content, whatever size their header gives. */
const TYPES_WITHOUT_CONTENT = '123456';

/** The position of GNU's sparse map in a header and in its extension blocks. A "more blocks" flag follows each map. */
const MAP_IN_HEADER = { start: 386, slots: 4 };
const MAP_IN_EXTENSION = { start: 0, slots: 21 };
const NUMBER_BYTES = 12;

const ZERO_BLOCK = Buffer.alloc(BLOCK_BYTES);

export interface TarVisitor {
  /** The visitor may modify the entry. */
  beginEntry(entry: RawEntry): void;
  content(bytes: Buffer): void;
  endEntry(): void;
}

/**
 * Follows a tar archive from header to header, and throws if it is damaged. Content is only counted, and is never read
 * or copied, so large files cost almost nothing.
 */
export class TarWalker {
  /** The buffer that is being filled. `step` processes it once it is full. */
  private wanted = Buffer.allocUnsafe(BLOCK_BYTES);
  private filled = 0;
  private step: (bytes: Buffer) => void = this.takeHeader;

  private contentLeft = 0;
  private paddingLeft = 0;
  private records: PaxRecord[] = [];
  private zeroBlocks = 0;
  private lastEntry: RawEntry | undefined;

  constructor(private readonly visitor?: TarVisitor) {}

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) at += this.consume(chunk, at);
  }

  /** Throws unless the archive has ended with its two blocks of zeros. */
  end(): void {
    if (this.zeroBlocks >= 2) return;
    if (!this.lastEntry) throw new BerthError('unexpected EOF: the archive is cut short, or is not a tar archive');
    const place = `${this.contentLeft > 0 ? 'in the middle of' : 'after'} ${describeEntry(this.lastEntry)}`;
    throw new BerthError(`unexpected EOF: the archive is cut short ${place}`);
  }

  /** Returns the number of bytes consumed. */
  private consume(chunk: Buffer, at: number): number {
    const available = chunk.length - at;
    if (this.contentLeft > 0) {
      const length = Math.min(this.contentLeft, available);
      this.contentLeft -= length;
      this.visitor?.content(chunk.subarray(at, at + length));
      if (this.contentLeft === 0) this.visitor?.endEntry();
      return length;
    }
    if (this.paddingLeft > 0) {
      const length = Math.min(this.paddingLeft, available);
      this.paddingLeft -= length;
      return length;
    }
    if (this.zeroBlocks >= 2) {
      // Tools pad an archive with more zeros. Any other data is a second archive or an error message, and would be
      // missed.
      if (chunk.subarray(at).some(Boolean)) throw new BerthError('the archive is damaged: more data follows its end');
      return available;
    }
    const length = chunk.copy(this.wanted, this.filled, at);
    this.filled += length;
    if (this.filled === this.wanted.length) {
      const { wanted, step } = this;
      this.expect(BLOCK_BYTES, this.takeHeader);
      step.call(this, wanted);
    }
    return length;
  }

  private expect(bytes: number, step: (bytes: Buffer) => void): void {
    this.wanted = Buffer.allocUnsafe(bytes);
    this.filled = 0;
    this.step = step;
  }

  private takeHeader(block: Buffer): void {
    if (block[0] === 0 && block.equals(ZERO_BLOCK) && this.records.length === 0) {
      this.zeroBlocks++;
      return;
    }
    if (this.zeroBlocks > 0 || !isTarHeader(block)) throw this.damaged();
    const type = typeOf(block);
    if ('xLK'.includes(type)) {
      this.expectExtendedHeader(type, readNumber(block, FIELDS.size));
      return;
    }
    const size = Number(recordOf({ records: this.records }, 'size') ?? readNumber(block, FIELDS.size));
    if (!Number.isSafeInteger(size) || size < 0) throw this.damaged();
    const entry: RawEntry = {
      block,
      records: this.records,
      size: TYPES_WITHOUT_CONTENT.includes(type) ? 0 : size,
      extents: [],
    };
    this.records = [];
    if (type === 'S') this.takeSparseMap(entry, block, MAP_IN_HEADER);
    else this.beginEntry(entry);
  }

  private expectExtendedHeader(type: string, size: number): void {
    if (!(size <= EXTENDED_HEADER_BYTES)) throw this.damaged('an extended header is larger than 1 MiB');
    if (size === 0) return;
    this.expect(size, (body) => {
      const records: PaxRecord[] | undefined =
        type === 'x' ? parseRecords(body) : [[type === 'L' ? 'path' : 'linkpath', readText(body, [0, size])]];
      if (!records) throw this.damaged();
      this.records = this.records.concat(records);
      this.paddingLeft = paddingAfter(size);
    });
  }

  private takeSparseMap(entry: RawEntry, block: Buffer, { start, slots }: typeof MAP_IN_HEADER): void {
    const end = start + slots * 2 * NUMBER_BYTES;
    const numberAt = (at: number): number => readNumber(block, [at, at + NUMBER_BYTES]);
    for (let at = start; at < end && block[at] !== 0; at += 2 * NUMBER_BYTES)
      entry.extents.push([numberAt(at), numberAt(at + NUMBER_BYTES)]);
    if (block[end]) this.expect(BLOCK_BYTES, (next) => this.takeSparseMap(entry, next, MAP_IN_EXTENSION));
    else this.beginEntry(entry);
  }

  private beginEntry(entry: RawEntry): void {
    this.lastEntry = entry;
    this.contentLeft = entry.size;
    this.paddingLeft = paddingAfter(entry.size);
    this.visitor?.beginEntry({ ...entry, block: Buffer.from(entry.block) });
    if (entry.size === 0) this.visitor?.endEntry();
  }

  private damaged(fault = 'a header is not valid'): BerthError {
    return new BerthError(
      this.lastEntry
        ? `the archive is damaged after ${describeEntry(this.lastEntry)}: ${fault}`
        : `the archive is damaged, or is not a tar archive: ${fault}`,
    );
  }
}
