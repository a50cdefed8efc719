import type { Header } from 'tar-stream';

/** Names, link targets and PAX values may hold bytes that are not UTF-8, in the form of base/raw-names.ts. */
export interface EntryHeader extends Partial<Header> {
  name: string;
  /** The PAX records that no other field stands for, such as extended attributes. */
  pax?: Record<string, string>;
}

export interface Entry {
  header: EntryHeader;
  content?: Iterable<Buffer> | AsyncIterable<Buffer>;
}

export type Entries = Iterable<Entry> | AsyncIterable<Entry>;

export const BLOCK_BYTES = 512;

export function hasContent({ type }: EntryHeader): boolean {
  return !type || type === 'file' || type === 'contiguous-file';
}
