import { isUtf8 } from 'node:buffer';

/**
 * A file name is a sequence of bytes, and need not be valid UTF-8. To store such a name in a string, each invalid byte
 * 0xNN becomes the lone surrogate U+DCNN, which valid text never contains. Node's path functions accept these strings.
 * Its fs functions need them converted with `systemPath`.
 */
const STRAY_BYTE = /([\udc80-\udcff])/u;
const STRAY_BASE = 0xdc00;

export function hasStrayBytes(name: string): boolean {
  return STRAY_BYTE.test(name);
}

export function nameFromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let name = '';
  for (let at = 0; at < bytes.length; ) {
    const length = [1, 2, 3, 4].find((tried) => isUtf8(bytes.subarray(at, at + tried)));
    name += length ? bytes.toString('utf8', at, at + length) : String.fromCharCode(STRAY_BASE + bytes.readUInt8(at));
    at += length ?? 1;
  }
  return name;
}

/** Converts a name that was read as Latin-1, which is the cheapest way to read bytes unchanged. */
export function nameFromLatin1(bytes: string): string {
  return /[\x80-\xff]/.test(bytes) ? nameFromBytes(Buffer.from(bytes, 'latin1')) : bytes;
}

export function bytesOfName(name: string): Buffer {
  return Buffer.concat(
    name
      .split(STRAY_BYTE)
      .map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BASE) : Buffer.from(part))),
  );
}

/** Converts a path to the form that Node's fs functions need. */
export function systemPath(path: string): string | Buffer {
  return hasStrayBytes(path) ? bytesOfName(path) : path;
}
