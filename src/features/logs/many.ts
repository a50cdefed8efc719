import { awaitedLater } from '../../base/concurrency.ts';
import { BerthError, messageOf } from '../../base/errors.ts';
import type { Io } from '../../cli/io.ts';
import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import { ConnectionError, EngineError, isNotFound, unlessMissing } from '../../engine/errors.ts';
import { type EngineEvent, watchContainers } from '../../engine/events.ts';
import type { Container } from '../../engine/types/container.ts';
import { sortedByName } from '../../format/human.ts';
import type { Filters } from '../../values/filters.ts';
import { listMatching } from '../selection/matching.ts';
import { Feed, type FeedSettings } from './feed.ts';
import { mergeByTime } from './merge.ts';
import { LogPrinter } from './printer.ts';
import type { LogReader } from './source.ts';

/** The length of an ID in `ps`. A prefix of at least this length is certainly meant as an ID. */
const SHORT_ID_LENGTH = 12;

export interface ManyLogs {
  names: readonly string[];
  filters: Filters;
  query: containers.LogQuery;
  followsRestarts: boolean;
  read: LogReader;
}

/**
 * Shows the logs of several containers, or of successive containers with one name. Existing entries are merged by time,
 * and new entries follow as they arrive.
 */
export class LogGroup {
  private readonly feeds = new Map<string, Feed>();
  private readonly names = new Set<string>();
  private readonly settings: FeedSettings;
  private hasFailed = false;

  constructor(
    private readonly io: Io,
    private readonly engine: Engine,
    private readonly request: ManyLogs,
  ) {
    const { names, filters, query, read } = request;
    const prefixed = names.length > 1 || filters.length > 0;
    const printer = new LogPrinter(io, {
      prefixed,
      timestamps: query.timestamps ?? false,
    });
    this.settings = {
      read,
      printer,
      query,
      onError: (error, container) => this.report(error, containers.nameInRecord(container)),
    };
  }

  /** Resolves to the exit code. Failures are printed as they happen, because following may never end. */
  async show(): Promise<number> {
    const { query, filters, followsRestarts } = this.request;
    const admitsNewcomers = query.follow && (followsRestarts || filters.length > 0);
    const events = admitsNewcomers
      ? await watchContainers(this.engine, ['start', 'rename'], [], query.until)
      : undefined;
    for (const container of await this.findInitial()) this.feedFor(container);
    await mergeByTime(
      [...this.feeds.values()].map((feed) => feed.past()),
      () => this.settings.printer.flush(),
    );
    if (query.follow) await this.follow(events);
    return this.hasFailed ? 1 : 0;
  }

  private async follow(events: AsyncIterable<EngineEvent> | undefined): Promise<void> {
    const following = new Set<Promise<void>>();
    const follow = (feed: Feed): void => {
      const done = feed.follow();
      following.add(done);
      // A rejected promise stays in the set, so that its error is thrown below.
      awaitedLater(done.then(() => following.delete(done)));
    };
    for (const feed of this.feeds.values()) follow(feed);
    for await (const { Actor } of events ?? []) {
      const container = (await this.belongs(Actor)) && (await unlessMissing(containers.inspect(this.engine, Actor.ID)));
      if (container) follow(this.feedFor(container));
    }
    await Promise.all(following);
  }

  private async findInitial(): Promise<Container[]> {
    const { names, filters, followsRestarts } = this.request;
    const selected =
      filters.length > 0 ? sortedByName(await listMatching(this.engine, filters), containers.nameOf) : [];
    const found = await Promise.allSettled(
      [...names, ...selected.map(({ Id }) => Id)].map((name) => this.inspect(name)),
    );
    return found.flatMap((result, index) => {
      const name = names[index];
      if (name) this.names.add((result.status === 'fulfilled' ? result.value.Name : name).replace(/^\//, ''));
      if (result.status === 'fulfilled') return [result.value];
      if (!isNotFound(result.reason)) throw result.reason;
      if (name && followsRestarts) this.io.stderr.line(`No such container: ${name}; waiting for it`);
      else if (name) this.report(result.reason);
      return [];
    });
  }

  /** A followed name may not exist yet. In that case "db" must not match a container whose ID begins with "db". */
  private async inspect(name: string): Promise<Container> {
    const mayBePrefix = this.request.followsRestarts && name.length < SHORT_ID_LENGTH;
    const missing = new EngineError(404, `No such container: ${name}`);
    const container = await containers.inspect(this.engine, name).catch((error: unknown) => {
      throw mayBePrefix && /multiple IDs found/i.test(messageOf(error)) ? missing : error;
    });
    if (mayBePrefix && container.Id.startsWith(name) && container.Name !== `/${name}`) throw missing;
    return container;
  }

  private async belongs({ ID, Attributes }: EngineEvent['Actor']): Promise<boolean> {
    const { filters } = this.request;
    if (filters.length === 0) return this.names.has(Attributes?.name ?? '');
    const matching = await listMatching(this.engine, filters);
    return matching.some(({ Id }) => Id === ID);
  }

  private feedFor(container: Container): Feed {
    const feed = this.feeds.get(container.Id) ?? new Feed(container, containers.nameInRecord(container), this.settings);
    this.feeds.set(container.Id, feed);
    return feed;
  }

  private report(error: unknown, name?: string): void {
    if (this.io.signal.aborted || !(error instanceof BerthError)) throw error;
    // Ignore a container that was removed after we found it and before we read its log.
    if (name && error instanceof EngineError && [404, 409].includes(error.status)) return;
    this.hasFailed = true;
    this.io.stderr.line(
      name && !(error instanceof ConnectionError) ? `${messageOf(error)} (${name})` : messageOf(error),
    );
  }
}
