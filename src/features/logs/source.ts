import { BerthError, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import type { LogQuery } from '../../engine/containers.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { gatherLog } from '../../engine/gather.ts';
import type { Container } from '../../engine/types/container.ts';

/** Returns a container's log in the engine's stream format, whether it comes from the engine or from the files. */
export type LogReader = (container: Container, query: LogQuery) => AsyncIterable<Buffer>;

const COMPARED_BYTES = 1024;

export function engineReader(engine: Engine): LogReader {
  return async function* (container, query) {
    yield* gatherLog(await containers.logs(engine, container.Id, query));
  };
}

/** The reader for --direct. It uses the log files if possible. Otherwise it explains why not, and uses the engine. */
export function directReader(io: Io, engine: Engine, follows: boolean): LogReader {
  const fromEngine = engineReader(engine);
  const explained = new Set<string>();
  const explain = (reason: string): void => {
    if (!explained.has(reason))
      io.stderr.line(`${io.name}: --direct is not used, because ${reason}; reading through the engine`);
    explained.add(reason);
  };
  return async function* (container, query) {
    const { openDirectly } = await import('./direct/open.ts');
    const direct = follows ? 'it cannot follow a log' : await openDirectly(engine, container, query);
    if (typeof direct === 'string') {
      explain(direct);
      return yield* fromEngine(container, query);
    }
    const given: Given = { bytes: 0, end: Buffer.alloc(0) };
    try {
      for await (const chunk of direct) {
        if (chunk.length === 0) continue;
        given.bytes += chunk.length;
        given.end = Buffer.from(chunk.subarray(-COMPARED_BYTES));
        yield chunk;
      }
    } catch (error) {
      if (io.signal.aborted || !(error instanceof BerthError)) throw error;
      explain(messageOf(error));
      yield* resumeAfter(given, fromEngine(container, query));
    }
  };
}

/** The number of log bytes delivered so far, and the last of those bytes. */
interface Given {
  bytes: number;
  end: Buffer;
}

/**
 * Yields the rest of a log. If the log has rotated meanwhile, the offset is no longer valid, so the bytes are compared.
 */
async function* resumeAfter({ bytes, end }: Given, log: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const lostPlace = new BerthError("the engine's log does not continue what was read from disk; leave out --direct");
  let toSkip = bytes - end.length;
  let toMatch = end;
  for await (const chunk of log) {
    const unskipped = chunk.subarray(toSkip);
    toSkip = Math.max(0, toSkip - chunk.length);
    const repeated = unskipped.subarray(0, toMatch.length);
    if (!repeated.equals(toMatch.subarray(0, repeated.length))) throw lostPlace;
    toMatch = toMatch.subarray(repeated.length);
    if (unskipped.length > repeated.length) yield unskipped.subarray(repeated.length);
  }
  if (toMatch.length > 0) throw lostPlace;
}
