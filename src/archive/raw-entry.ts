import { nameFromLatin1 } from '../base/raw-names.ts';
import { quote } from '../base/text.ts';
import { BLOCK_BYTES } from './entry.ts';

/**
 * Reads and edits tar headers as bytes, for code that forwards an archive. tar-stream cannot do that, because it drops
 * unknown entry types and records. All text in this file is Latin-1, with one character per byte.
 */

export type PaxRecord = [key: string, value: string];

/** A range of data in a sparse file. The gaps between extents are holes. */
export type Extent = [offset: number, length: number];

export interface RawEntry {
  /** The header itself. */
  block: Buffer;
  /** The PAX records before it, in order. GNU's long names appear here as "path" and "linkpath". */
  records: PaxRecord[];
  /** How many bytes of content follow in the archive. */
  size: number;
  /** The map of a sparse file in GNU's own format. */
  extents: Extent[];
}

type HeaderField = readonly [start: number, end: number];

export const FIELDS = {
  name: [0, 100],
  size: [124, 136],
  checksum: [148, 156],
  type: [156, 157],
  linkName: [157, 257],
  magic: [257, 265],
  prefix: [345, 500],
  sparseFileSize: [483, 495],
} as const satisfies Record<string, HeaderField>;

const USTAR_MAGIC = 'ustar\x0000';

export function readText(bytes: Buffer, [start, end]: HeaderField): string {
  const text = bytes.toString('latin1', start, end);
  const length = text.indexOf('\0');
  return length < 0 ? text : text.slice(0, length);
}

export function writeText(block: Buffer, [start, end]: HeaderField, text: string): void {
  block.fill(0, start, end).write(text, start, end - start, 'latin1');
}

/** Reads an octal number, or the binary form used for larger numbers. Returns NaN for anything else. */
export function readNumber(block: Buffer, [start, end]: HeaderField): number {
  if (block[start] === 0x80) return block.subarray(start + 1, end).reduce((value, byte) => value * 256 + byte, 0);
  const digits = /^[ \0]*([0-7]*) *(?:\0|$)/.exec(block.toString('latin1', start, end))?.[1];
  return digits === undefined ? Number.NaN : Number.parseInt(digits || '0', 8);
}

export function typeOf(block: Buffer): string {
  return String.fromCharCode(block[FIELDS.type[0]] || 0x30);
}

export function recordOf({ records }: Pick<RawEntry, 'records'>, key: string): string | undefined {
  return records.findLast(([found]) => found === key)?.[1] || undefined;
}

export function nameOf(entry: RawEntry): string {
  const { block } = entry;
  const long = recordOf(entry, 'GNU.sparse.name') ?? recordOf(entry, 'path');
  if (long) return long;
  const prefix = readText(block, FIELDS.magic) === 'ustar' && readText(block, FIELDS.prefix);
  return (prefix ? `${prefix}/` : '') + readText(block, FIELDS.name);
}

/** The entry's name as it appears in a message. */
export function describeEntry(entry: RawEntry): string {
  return quote(nameFromLatin1(nameOf(entry)));
}

/** The sum of a header's bytes, in which the checksum's own field counts as spaces. */
function checksumOf(block: Buffer): number {
  const [start, end] = FIELDS.checksum;
  let sum = (end - start) * 0x20;
  for (let at = 0; at < start; at++) sum += block[at] as number;
  for (let at = end; at < BLOCK_BYTES; at++) sum += block[at] as number;
  return sum;
}

/** The oldest archives have no magic string, but every header has a checksum. */
export function isTarHeader(block: Buffer): boolean {
  return block.length >= BLOCK_BYTES && readNumber(block, FIELDS.checksum) === checksumOf(block);
}

export function paddingAfter(bytes: number): number {
  return (BLOCK_BYTES - (bytes % BLOCK_BYTES)) % BLOCK_BYTES;
}

/** Each record is "LENGTH key=value\n". Returns undefined if the body is malformed. */
export function parseRecords(body: Buffer): PaxRecord[] | undefined {
  const text = body.toString('latin1');
  const records: PaxRecord[] = [];
  for (let at = 0; at < text.length; ) {
    const length = Number.parseInt(text.slice(at, at + 20), 10);
    const [, key, value = ''] = /^\d+ ([^=]+)=(.*)\n$/s.exec(text.slice(at, at + length)) ?? [];
    if (!key) return undefined;
    records.push([key, value]);
    at += length;
  }
  return records;
}

function formatRecord([key, value]: PaxRecord): string {
  const rest = ` ${key}=${value}\n`;
  // The length includes its own digits.
  return rest.length + String(rest.length + String(rest.length).length).length + rest;
}

/** The bytes that go before an entry's content: its records, if it has any, and its header. */
export function encodeHeaders({ block, records, size }: RawEntry): Buffer[] {
  const fits = size < 8 ** 11;
  const all: PaxRecord[] = records.filter(([key]) => key !== 'size');
  if (!fits) all.push(['size', String(size)]);
  const header = setSizeAndChecksum(block, fits ? size : 0);
  if (all.length === 0) return [header];
  const body = Buffer.from(all.map(formatRecord).join(''), 'latin1');
  const extended = Buffer.alloc(BLOCK_BYTES);
  writeText(extended, FIELDS.name, 'PaxHeader');
  writeText(extended, FIELDS.type, 'x');
  writeText(extended, FIELDS.magic, USTAR_MAGIC);
  return [setSizeAndChecksum(extended, body.length), body, Buffer.alloc(paddingAfter(body.length)), header];
}

function setSizeAndChecksum(block: Buffer, size: number): Buffer {
  writeText(block, FIELDS.size, size.toString(8).padStart(11, '0'));
  writeText(block, FIELDS.checksum, `${checksumOf(block).toString(8).padStart(6, '0')}\0 `);
  return block;
}
