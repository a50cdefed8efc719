import { BerthError } from '../base/errors.ts';
import { parseJson } from '../base/json.ts';
import { describeLimit, limits } from '../base/limits.ts';
import { quote } from '../base/text.ts';

/** Parses a response. For every call that we make, it is an object, a list, a string or null. */
export function parseReply<T>(text: string, label: string): T {
  try {
    return parseJson<T>(text);
  } catch (error) {
    if (error instanceof BerthError) throw error;
    // Show the text only if it is not JSON, because a truncated response from the engine may contain secrets.
    const found = /^\s*[{["]/.test(text)
      ? 'is cut short or is not valid JSON'
      : `is not JSON: ${quote(text.slice(0, 120))}`;
    throw new BerthError(`malformed reply: the answer to ${label} ${found}`);
  }
}

/** Reads a stream of one JSON object per line: progress, events, statistics. */
export async function* jsonLines<T extends object>(body: AsyncIterable<Buffer>, label: string): AsyncGenerator<T> {
  let unfinished: Buffer[] = [];
  let size = 0;
  const parseLine = function* (last: Buffer): Generator<T> {
    const line = Buffer.concat([...unfinished, last]).toString();
    unfinished = [];
    size = 0;
    if (line.trim() === '') return;
    const value = parseReply<T>(line, label);
    if (typeof value !== 'object' || value === null)
      throw new BerthError(`malformed reply: ${label} sent a line that is not an object`);
    yield value;
  };
  for await (let chunk of body) {
    for (let end = chunk.indexOf(10); end >= 0 && size + end <= limits.jsonLineBytes; end = chunk.indexOf(10)) {
      yield* parseLine(chunk.subarray(0, end));
      chunk = chunk.subarray(end + 1);
    }
    unfinished.push(chunk);
    size += chunk.length;
    if (size > limits.jsonLineBytes) {
      throw new BerthError(`a line of the answer to ${label} is longer than ${describeLimit(limits.jsonLineBytes)}`);
    }
  }
  yield* parseLine(Buffer.alloc(0));
}
