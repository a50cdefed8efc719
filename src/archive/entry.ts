import type { Header } from 'tar-stream';

/** Names, link targets and PAX values may contain bytes that are not UTF-8, encoded as in base/raw-names.ts. */
export interface EntryHeader extends Partial<Header> {
  name: string;
  /** The PAX records that have no field of their own, such as extended attributes. */
  pax?: Record<string, string>;
}

export interface TarEntry {
  header: EntryHeader;
  content?: Iterable<Buffer> | AsyncIterable<Buffer>;
}

export type TarEntries = Iterable<TarEntry> | AsyncIterable<TarEntry>;

export const BLOCK_BYTES = 512;

export function hasContent({ type }: EntryHeader): boolean {
  return !type || type === 'file' || type === 'contiguous-file';
}
