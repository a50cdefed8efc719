import type { Io } from '../../cli/io.ts';
import type { LogQuery } from '../../engine/containers.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { Container } from '../../engine/types/container.ts';

/** Gives a container's log in the engine's own stream format, whoever reads it. */
export type LogReader = (container: Container, query: LogQuery) => AsyncIterable<Buffer>;

/** A read this small, this soon after the last, means that the engine is writing line by line. */
const SMALL_READ_BYTES = 48 * 1024;
const BUSY_GAP_MS = 2;
const PAUSE_MS = 1;

export function engineReader(engine: Engine): LogReader {
  return async function* (container, query) {
    yield* gatherReads(await containers.logs(engine, container.Id, query));
  };
}

/**
 * The engine makes a write per line. Taking each as it comes costs both sides a wake-up per line, so while lines pour
 * in we stand still for a moment and take many at once. A timer would not do: the socket would go on being read.
 */
async function* gatherReads(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  let lastRead = 0;
  for await (const chunk of body) {
    const isBusy = chunk.length < SMALL_READ_BYTES && Date.now() - lastRead <= BUSY_GAP_MS;
    yield chunk;
    if (isBusy) Atomics.wait(nothing, 0, 0, PAUSE_MS);
    lastRead = Date.now();
  }
}

/** With --direct: from the log files where that is possible, and otherwise, after saying why, from the engine. */
export function directReader(io: Io, engine: Engine, follows: boolean): LogReader {
  const fromEngine = engineReader(engine);
  const explained = new Set<string>();
  return async function* (container, query) {
    const { openDirectly } = await import('./direct/open.ts');
    const direct = follows ? 'it cannot follow a log' : await openDirectly(engine, container, query);
    if (typeof direct !== 'string') return yield* direct;
    if (!explained.has(direct))
      io.stderr.line(`${io.name}: --direct is not used, because ${direct}; reading through the engine`);
    explained.add(direct);
    yield* fromEngine(container, query);
  };
}
