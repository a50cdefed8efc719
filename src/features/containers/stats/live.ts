import { sleep } from '../../../base/concurrency.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { isNotFound } from '../../../engine/errors.ts';
import { watchContainers } from '../../../engine/events.ts';
import * as stats from '../../../engine/stats.ts';
import { shortId } from '../../../format/human.ts';
import type { ListFormat } from '../../../listings/listing.ts';
import type { StatsRow } from './columns.ts';

const REDRAW_MS = 500;

/** Redraws the table until interrupted. With no names, containers are added and removed as they start and stop. */
export async function showLiveStats(
  io: Io,
  engine: Engine,
  format: ListFormat<StatsRow>,
  names: readonly string[],
  all: boolean,
): Promise<void> {
  const rows = new Map<string, StatsRow & { stop: AbortController }>();
  const failure = new AbortController();
  const signal = AbortSignal.any([io.signal, failure.signal]);
  const fail = (error: unknown): void => failure.abort(error);

  const watch = async (container: string): Promise<void> => {
    if (rows.has(container)) return;
    const row: StatsRow & { stop: AbortController } = { container, stop: new AbortController() };
    rows.set(container, row);
    try {
      for await (const sample of await stats.stream(
        engine.with({ signal: AbortSignal.any([signal, row.stop.signal]) }),
        container,
      ))
        row.sample = sample;
    } catch (error) {
      if (!row.stop.signal.aborted && !(isNotFound(error) && names.length === 0)) fail(error);
    }
    // The stream ends when the container is removed.
    if (rows.get(container) === row) rows.delete(container);
  };

  const listAgain = async (): Promise<void> => {
    const current = (await containers.list(engine, { all })).map(({ Id }) => shortId(Id));
    for (const [id, row] of rows) {
      if (current.includes(id)) continue;
      row.stop.abort(new Error('it has stopped'));
      rows.delete(id);
    }
    for (const id of current) void watch(id);
  };

  const followEngine = async (): Promise<void> => {
    const events = await watchContainers(engine, all ? ['create'] : ['start', 'die']);
    await listAgain();
    // Each event only triggers a new list, so the order of events and any replayed events do not matter.
    for await (const _event of events) await listAgain();
  };

  if (names.length === 0) followEngine().catch(fail);
  for (const name of names) void watch(name);
  // The escape sequences are written to pipes too, as docker's are.
  for (let clear = '\x1b[2J'; names.length === 0 || rows.size > 0; clear = '') {
    await sleep(REDRAW_MS, signal);
    const lines = format.render([...rows.values()]).split('\n');
    await io.stdout.send(`${clear}\x1b[H${lines.map((line) => `${line} \x1b[K\n`).join('')}\x1b[J`);
  }
}
