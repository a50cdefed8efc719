import type { Int64 } from '../base/json.ts';
import type { Filters } from '../values/filters.ts';
import type { Engine } from './engine.ts';
import { ConnectionError } from './errors.ts';

export interface EngineEvent {
  Type: string;
  Action: string;
  Actor: { ID: string; Attributes: Record<string, string> | null };
  time?: number;
  timeNano?: Int64;
}

/** Without `until`, the stream should never end. If it does, the engine has gone away, and an error is thrown. */
export async function subscribe(
  engine: Engine,
  filters: Filters,
  query: { since?: string; until?: string },
): Promise<AsyncGenerator<EngineEvent>> {
  const events = await engine.lines<EngineEvent>({ method: 'GET', path: '/events', pace: 'stream', query, filters });
  return (async function* () {
    yield* events;
    if (!query.until)
      throw new ConnectionError(
        'lost',
        `unexpected EOF: the engine at ${engine.endpoint.host} ended its stream of events`,
      );
  })();
}

/**
 * Watches containers for a caller that will then inspect them and must not miss a later change. The engine sends its
 * response headers slightly before it subscribes, so the last second or two are replayed as well.
 */
export async function watchContainers(
  engine: Engine,
  actions: readonly string[],
  filters: Filters = [],
  until?: string,
): Promise<AsyncGenerator<EngineEvent>> {
  const { time } = await engine.ping();
  const wanted: Filters = [['type', 'container'], ...actions.map((action) => ['event', action] as const), ...filters];
  const since = time && until && Number(until) < time ? until : time?.toString();
  return subscribe(engine, wanted, { since, until });
}
