import { isUtf8 } from 'node:buffer';
import { BerthError } from './errors.ts';
import { readSmallFile } from './small-file.ts';

export interface DecodeOptions {
  /** Identifies lines that are ignored, such as comments. These may be in any encoding. */
  ignoresLine?: (line: string) => boolean;
  /** For text that is not made of lines, such as a password. */
  keepsCarriageReturns?: boolean;
}

/** Reads a text file written by a user. If it cannot be opened, the error's `cause` is the system error. */
export function readTextFile(path: string, options: DecodeOptions = {}): string {
  return decodeText(readSmallFile(path), path, options);
}

/** Decodes UTF-8, or UTF-16 with a byte-order mark, and removes the mark. Other encodings are rejected. */
export function decodeText(bytes: Buffer, name: string, options: DecodeOptions = {}): string {
  const { ignoresLine, keepsCarriageReturns } = options;
  const withLineFeeds = (text: string): string => (keepsCarriageReturns ? text : endLinesAtCarriageReturns(text));
  const refuse = (index: number, fault: string): never => {
    throw new BerthError(`${name}: line ${index + 1} ${fault}; save the file as UTF-8`);
  };
  const mark = bytes.toString('hex', 0, 2);
  const wide = mark === 'fffe' || mark === 'feff';
  let text: string;
  if (wide) {
    const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
    const decoded = (mark === 'feff' ? units.swap16() : units).toString('utf16le');
    text = withLineFeeds(decoded) + (bytes.length % 2 ? '\ud800' : '');
    const broken = text.split('\n').findIndex((line) => /[\ud800-\udfff]/u.test(line));
    if (broken >= 0) refuse(broken, 'is not valid UTF-16');
  } else {
    text = withLineFeeds(bytes.toString());
    if (!isUtf8(bytes)) {
      const lines = withLineFeeds(bytes.toString('latin1').replace(/^\xef\xbb\xbf/, '')).split('\n');
      const broken = lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')) && !ignoresLine?.(line));
      if (broken >= 0) refuse(broken, 'is not valid UTF-8');
    }
  }
  if (text.includes('\0')) {
    const broken = text.split('\n').findIndex((line) => line.includes('\0') && !ignoresLine?.(line));
    if (broken >= 0) refuse(broken, 'has NUL bytes, which suggests UTF-32, or UTF-16 without a byte-order mark');
  }
  return text.replace(/^\ufeff/, '');
}

/**
 * In a file with no LF, a lone CR ends a line. In other files a CR may be part of a value, so it ends a line only
 * inside a comment. Otherwise the comment would hide the settings that follow it.
 */
function endLinesAtCarriageReturns(text: string): string {
  if (!/\r[^\n]/.test(text)) return text;
  if (!text.includes('\n')) return text.replaceAll('\r', '\n');
  return text
    .split('\n')
    .map((line) => (line.trimStart().startsWith('#') ? line.replace(/\r(?!$)/g, '\n') : line))
    .join('\n');
}
