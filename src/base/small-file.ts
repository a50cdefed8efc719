import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { attempt, BerthError, fileError } from './errors.ts';
import { describeLimit, limits } from './limits.ts';
import { whileBlocked } from './signals.ts';

/** The path may be a pipe or a device. A signal can still end the process while the read blocks. */
export function readSmallFile(path: string): Buffer {
  const mayBlock = attempt('open', path, () => !statSync(path).isFile());
  return mayBlock ? whileBlocked(() => readToEnd(path)) : readToEnd(path);
}

function readToEnd(path: string): Buffer {
  const chunks: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let size = 0; size <= limits.textFileBytes; ) {
      const chunk = Buffer.allocUnsafe(64 * 1024);
      const length = readSync(descriptor, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(length < chunk.length ? Buffer.from(chunk.subarray(0, length)) : chunk);
      size += length;
    }
  } catch (error) {
    throw fileError(descriptor === undefined ? 'open' : 'read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  throw tooLarge(path);
}

/** Reads all of a stream that is expected to be small, such as a password or a Dockerfile. */
export async function readWhole(chunks: Iterable<Buffer> | AsyncIterable<Buffer>, name: string): Promise<Buffer> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    size += chunk.length;
    if (size > limits.textFileBytes) throw tooLarge(name);
  }
  return Buffer.concat(parts);
}

function tooLarge(name: string): BerthError {
  return new BerthError(`${name} is larger than ${describeLimit(limits.textFileBytes)}`);
}
