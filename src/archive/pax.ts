import type { Header } from 'tar-stream';
import { bytesOfName, hasStrayBytes, nameFromLatin1 } from '../base/raw-names.ts';
import { BLOCK_BYTES, type EntryHeader, hasContent } from './entry.ts';
import { FIELDS, paddingAfter, parseRecords, readNumber, typeOf } from './raw-entry.ts';

/**
 * PAX records hold the values that do not fit in a tar header. tar-stream uses them only for names, and only as UTF-8.
 * This file adds owners and times, and preserves the exact bytes of every value.
 */

/** tar-stream writes an owner ID as six octal digits, and clamps a larger one. */
const LARGEST_PLAIN_OWNER = 0o777777;

/**
 * tar-stream treats a mode of 0 as missing, and would make the file readable. We pass this bit instead, which it drops.
 */
const MODE_OF_ZERO = 0o10000;

/**
 * Gives tar-stream a placeholder of the same length for each value that is not UTF-8, and inserts the real bytes later.
 */
export class PaxWriter {
  private masked: { mask: string; bytes: Buffer }[] = [];

  /** Converts a header to the form that tar-stream needs. */
  prepare(header: EntryHeader): EntryHeader {
    const pax: Record<string, string> = {};
    for (const [key, value] of Object.entries(header.pax ?? {})) pax[key] = this.mask(key, value);
    for (const key of ['uid', 'gid'] as const)
      if ((header[key] ?? 0) > LARGEST_PLAIN_OWNER) pax[key] = String(header[key]);
    const name = this.mask('path', header.name);
    const linkname = header.linkname && this.mask('linkpath', header.linkname);
    // Adding keys to a spread copy would make V8 create a hidden class per entry, which is 40 MB for 200,000 files.
    return Object.assign({}, header, {
      name,
      linkname,
      size: hasContent(header) ? header.size : 0,
      mode: header.mode === 0 ? MODE_OF_ZERO : header.mode,
      pax: this.masked.length > 0 || Object.keys(pax).length > 0 ? pax : undefined,
    });
  }

  /**
   * Call this with each piece that tar-stream writes. An entry's records are one piece, and come before its content.
   */
  unmask(piece: Buffer): Buffer {
    if (!this.masked.every(({ mask }) => piece.includes(mask))) return piece;
    for (const { mask, bytes } of this.masked.splice(0)) bytes.copy(piece, piece.indexOf(mask));
    return piece;
  }

  private mask(key: string, value: string): string {
    if (!hasStrayBytes(value)) return value;
    const mask = '?'.repeat(bytesOfName(value).length);
    this.masked.push({ mask: ` ${key}=${mask}\n`, bytes: bytesOfName(` ${key}=${value}\n`) });
    return mask;
  }
}

/** Keeps the bytes between one entry's content and the next header, so that PAX records can be read unaltered. */
export class PaxReader {
  private chunks: Buffer[] = [];
  /** Where in the archive the first chunk begins. */
  private start = 0;
  /** Where the last entry's content ends. */
  private boundary = 0;

  /** Call this with each chunk before tar-stream receives it. */
  note(chunk: Buffer): void {
    this.chunks.push(chunk);
    for (let [first] = this.chunks; first && this.start + first.length <= this.boundary; [first] = this.chunks) {
      this.start += first.length;
      this.chunks.shift();
    }
  }

  /** Completes the header that tar-stream read as Latin-1 at `offset`, using its PAX records. */
  complete(header: Header, offset: number): EntryHeader {
    const { path, linkpath, uid, gid, mtime, size, ...pax } = header.pax ? readRecords(this.bytesBefore(offset)) : {};
    const contentBytes = header.type === 'directory' ? 0 : header.size;
    this.boundary = offset + BLOCK_BYTES + contentBytes + paddingAfter(contentBytes);
    return {
      ...header,
      name: path || nameFromLatin1(header.name),
      linkname: linkpath || nameFromLatin1(header.linkname ?? ''),
      uid: uid ? Number(uid) : header.uid,
      gid: gid ? Number(gid) : header.gid,
      mtime: mtime ? new Date(Number(mtime) * 1000) : header.mtime,
      pax,
    };
  }

  private bytesBefore(offset: number): Buffer {
    let [from, to] = [this.boundary - this.start, offset - this.start];
    const parts: Buffer[] = [];
    for (const chunk of this.chunks) {
      parts.push(chunk.subarray(Math.max(from, 0), Math.max(to, 0)));
      [from, to] = [from - chunk.length, to - chunk.length];
    }
    return Buffer.concat(parts);
  }
}

/** `blocks` holds the extended headers that precede an entry, each followed by its body. */
function readRecords(blocks: Buffer): Record<string, string> {
  const records: Record<string, string> = {};
  for (let at = 0; at < blocks.length; ) {
    const block = blocks.subarray(at, at + BLOCK_BYTES);
    const size = readNumber(block, FIELDS.size) || 0;
    const body = blocks.subarray(at + BLOCK_BYTES, at + BLOCK_BYTES + size);
    at += BLOCK_BYTES + size + paddingAfter(size);
    if (typeOf(block) !== 'x') continue;
    for (const [key, value] of parseRecords(body) ?? []) records[nameFromLatin1(key)] = nameFromLatin1(value);
  }
  return records;
}
