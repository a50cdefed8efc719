import type { LogFile } from './files.ts';
import { normalizeStamp } from './time.ts';

/** A position in a log, which is the start of a line in one of its files. */
export interface LogPosition {
  file: number;
  offset: number;
}

const START: LogPosition = { file: 0, offset: 0 };
const BLOCK_BYTES = 1024 * 1024;
/** This is large enough for one whole entry, even a full piece of a long line in which every byte is escaped. */
const PROBE_BYTES = 256 * 1024;
/** A log this small is read in full, so that no damage in it is skipped. */
const SMALL_LOG_BYTES = 2 * 1024 * 1024;

export function later(a: LogPosition, b: LogPosition): LogPosition {
  return (a.file - b.file || a.offset - b.offset) > 0 ? a : b;
}

/**
 * Finds where the last `count` entries begin. An entry that is still being written has no line break, and is not
 * counted.
 */
export async function seekTail(files: readonly LogFile[], count: number): Promise<LogPosition> {
  let wanted = count;
  for (let index = files.length - 1; index >= 0; index--) {
    const file = files[index] as LogFile;
    const { lines, offset } = file.isCompressed ? await tailOfCompressed(file, wanted) : tailOfPlain(file, wanted);
    wanted -= lines;
    if (wanted === 0) return { file: index, offset };
  }
  return START;
}

function tailOfPlain(file: LogFile, wanted: number): { lines: number; offset: number } {
  let lineEnds = 0;
  for (let end = file.size; end > 0; end -= BLOCK_BYTES) {
    const start = Math.max(0, end - BLOCK_BYTES);
    // A string is searched faster than a Buffer.
    const block = file.read(start, end).toString('latin1');
    for (let at = block.lastIndexOf('\n'); at >= 0; at = at > 0 ? block.lastIndexOf('\n', at - 1) : -1) {
      if (lineEnds++ === wanted) return { lines: wanted, offset: start + at + 1 };
    }
  }
  return { lines: lineEnds, offset: 0 };
}

/**
 * A compressed file cannot be read backwards, so it is read twice: once to count lines, and once to find the position.
 */
async function tailOfCompressed(file: LogFile, wanted: number): Promise<{ lines: number; offset: number }> {
  const skipLines = async (limit: number): Promise<{ lines: number; offset: number }> => {
    let [lines, offset] = [0, 0];
    for await (const chunk of file.text()) {
      for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1))
        if (++lines === limit) return { lines, offset: offset + at + 1 };
      offset += chunk.length;
    }
    return { lines, offset };
  };
  const { lines } = await skipLines(Infinity);
  return lines <= wanted ? { lines, offset: 0 } : { lines: wanted, offset: (await skipLines(lines - wanted)).offset };
}

/** Finds a position shortly before the first entry at or after `since`. */
export function seekTime(files: readonly LogFile[], since: string): LogPosition {
  if (files.reduce((sum, file) => sum + file.size, 0) < SMALL_LOG_BYTES) return START;
  for (let index = files.length - 1; index >= 0; index--) {
    const file = files[index] as LogFile;
    const lastTime = file.isCompressed ? lastTimeOf(file) : undefined;
    if (lastTime && lastTime < since) return { file: index, offset: 0 };
    const offset = file.isCompressed ? 0 : searchPlain(file, since);
    if (offset > 0) return { file: index, offset };
  }
  return START;
}

/** The engine records the time of a file's last entry in the gzip header. */
export function lastTimeOf(file: LogFile): string | undefined {
  return normalizeStamp(/"lastTime":"([^"]+)"/.exec(file.read(0, 256).toString('latin1'))?.[1] ?? '');
}

/**
 * Times increase only roughly through a file. The two streams get their timestamps separately, and every piece of a
 * long line has the time of its first piece. So we search for the last whole block of old entries, not for one entry.
 */
function searchPlain(file: LogFile, since: string): number {
  let [low, high, offset] = [0, Math.ceil(file.size / PROBE_BYTES), 0];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const start = startOfOldStretch(file, middle * PROBE_BYTES, since);
    if (start === undefined) high = middle;
    else [low, offset] = [middle + 1, start];
  }
  return offset;
}

/** Returns the offset of a block's first line if the block proves that everything before it is older than `since`. */
function startOfOldStretch(file: LogFile, start: number, since: string): number | undefined {
  const text = file.read(start, start + PROBE_BYTES).toString('latin1');
  const first = text.indexOf('\n') + 1;
  const times = new Set<string>();
  const [sinceSecond] = since.split('.') as [string];
  for (const [, time = ''] of text.slice(first).matchAll(/"time":"([^"]+)"\}\n/g)) {
    if (time >= sinceSecond && (normalizeStamp(time) ?? since) >= since) return undefined;
    if (times.size < 3) times.add(time);
  }
  // With fewer than three different times, the entries may all be pieces of long lines that began much earlier.
  return times.size >= 3 ? start + first : undefined;
}
