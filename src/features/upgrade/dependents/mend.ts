import { BerthError, messageOf } from '../../../base/errors.ts';
import { asWarning } from '../../../base/text.ts';
import * as containers from '../../../engine/containers.ts';
import type { Container } from '../../../engine/types/container.ts';
import { DEFAULT_MIN_UPTIME_MS } from '../../containers/health/flags.ts';
import { RecordReader } from '../../containers/records.ts';
import { type Blueprint, blueprintOfCopy, createFrom } from '../copy.ts';
import { findObstacle } from '../obstacles.ts';
import { hasVanished, isTransient, type SwapClient } from '../swap/client.ts';
import { type Leftover, removeLeftovers } from '../swap/commit.ts';
import { BusyError } from '../swap/lock.ts';
import { formerName, swappedName } from '../swap/names.ts';
import { faultAfterRestart, pauseAgain, startOnce } from '../swap/start.ts';
import { hasProcesses, stopGracefully } from '../swap/stop.ts';
import { Swap } from '../swap/swap.ts';
import { warningOfLostFiles } from '../written-files.ts';
import { type Dependent, describeTie, isSameSetting, sharesProcesses, type Tie, tiesInRecord } from './ties.ts';

/** A prune can remove a container between any two calls, and mending then starts over. */
const MOST_ATTEMPTS = 4;

export interface Mending {
  action: 'recreated' | 'restarted' | 'skipped' | 'failed';
  /** For the user. The first one says what happened. */
  lines: string[];
}

/** A tie that a container still has, and the container that has the target's name now. */
interface CheckedTie {
  tie: Tie;
  target: Container | undefined;
  /** The container is tied to a predecessor of the target. */
  isStale: boolean;
}

/** Mends the containers that are tied to one that was replaced or restarted. It goes by the engine's current state. */
export class Mender {
  /** Old containers that the engine would not remove while others were tied to them. */
  readonly leftovers: Leftover[] = [];
  /** False when the engine was out of reach or a dependent was locked, so that a later command has to finish the work. */
  isComplete = true;
  readonly records: RecordReader;

  constructor(readonly client: SwapClient) {
    this.records = new RecordReader(client.engine);
  }

  /**
   * Resolves to undefined when the container needs nothing. Ctrl-C does not end this, since it would stay broken.
   * `lastSeen` is its record from before `swaps`, which replaced or restarted its targets.
   */
  async mend(dependent: Dependent, lastSeen?: Container, swaps: readonly Swap[] = []): Promise<Mending | undefined> {
    for (let attempt = 1; ; attempt++) {
      try {
        // Another command may have taken over, and may be replacing the targets now.
        if (attempt > 1) for (const swap of swaps) await swap.holdLock();
        return (await this.mendExisting(dependent)) ?? (await this.revive(dependent, lastSeen));
      } catch (error) {
        if (!(error instanceof BerthError)) throw error;
        if (hasVanished(error) && attempt < MOST_ATTEMPTS) continue;
        if (isTransient(error) || error instanceof BusyError || this.client.io.interrupts.repeated.aborted)
          this.isComplete = false;
        return { action: 'failed', lines: [`${dependent.name} could not be mended: ${messageOf(error)}`] };
      }
    }
  }

  async finish(): Promise<void> {
    await removeLeftovers(this.client, this.leftovers.splice(0));
  }

  /** A prune may have removed the container while we had it stopped. It is then made again from its record. */
  private async revive(dependent: Dependent, lastSeen: Container | undefined): Promise<Mending | undefined> {
    const { client, records } = this;
    const { name, ties, wasRunning } = dependent;
    if (!lastSeen || !client.stopped.has(lastSeen.Id) || lastSeen.HostConfig.AutoRemove) return undefined;
    const find = (): Promise<Container | undefined> => containers.inspectByName(client.engine, name);
    if (await client.retry(find)) return undefined;
    const id = await client.retry(async () => {
      const blueprint = await blueprintOfCopy(records, await records.originOf(lastSeen), ties);
      if (!blueprint) throw new BerthError('another command removed it and its image');
      const created = (await find())?.Id ?? (await createFrom(client.engine, blueprint, name));
      if (wasRunning) await containers.start(client.engine, created);
      return created;
    });
    return this.confirm('recreated', id, dependent, ties);
  }

  private async mendExisting(dependent: Dependent): Promise<Mending | undefined> {
    const { client, records } = this;
    const { name, wasRunning } = dependent;
    const container = await client.retry(() => containers.inspectByName(client.engine, name));
    if (!container) return undefined;
    const checked = await client.retry(() => this.checkTies(container, dependent.ties));
    const stale = checked.filter(({ isStale }) => isStale);
    const hasStartedSince = ({ target }: CheckedTie): boolean =>
      !target || !hasProcesses(target) || Date.parse(target.State.StartedAt) > Date.parse(container.State.StartedAt);
    const isStopped =
      !hasProcesses(container) || (wasRunning && sharesProcesses(dependent) && client.pendingStops.has(container.Id));
    const broken =
      stale.length > 0 ? stale : wasRunning ? checked.filter((tie) => isStopped || hasStartedSince(tie)) : [];
    if (broken.length === 0) return undefined;

    const origin = await client.retry(() => records.originOf(container));
    const obstacle = await client.retry(() => findObstacle(client.engine, origin));
    const down = checked.find(({ target }) => !target || !hasProcesses(target));
    const skip = (reason: string): Mending => ({ action: 'skipped', lines: [this.advice(name, broken, reason)] });
    if (obstacle && (stale.length > 0 || !obstacle.allowsRestart)) return skip(obstacle.reason);
    if (down && (hasProcesses(container) || stale.length === 0)) return skip(`${down.tie.target} is not running`);
    const brokenTies = broken.map(({ tie }) => tie);
    // Stopping a container that has --rm removes it, so that one cannot be restarted.
    if (stale.length === 0 && !container.HostConfig.AutoRemove) return this.restart(container, dependent, brokenTies);
    const ties = checked.map(({ tie }) => tie);
    const blueprint = await client.retry(() => blueprintOfCopy(records, origin, ties));
    if (!blueprint) return skip('its image is gone');
    return this.recreate(container, { ...dependent, wasRunning: wasRunning && !down }, blueprint, brokenTies);
  }

  /** A tie that the user has changed to another container since is left out. */
  private async checkTies(container: Container, ties: readonly Tie[]): Promise<CheckedTie[]> {
    const checked: CheckedTie[] = [];
    for (const { target: reference, ...setting } of tiesInRecord(container)) {
      const tie = ties.find((candidate) => isSameSetting(candidate, { ...setting, target: reference }));
      if (!tie) continue;
      const target = await containers.inspectByName(this.client.engine, tie.target);
      if (reference === tie.target || reference === target?.Id) {
        // A link goes on showing the last name of a container that was removed.
        const isStale = tie.flag === 'link' && !!target && Date.parse(target.Created) > Date.parse(container.Created);
        checked.push({ tie, target, isStale });
        continue;
      }
      const tied = await this.client.inspect(reference);
      const tiedName = tied && containers.nameInRecord(tied);
      const isPredecessor = !tiedName || (formerName(tiedName, tied.Id) ?? swappedName(tiedName)) === tie.target;
      if (isPredecessor || tiedName === tie.target) checked.push({ tie, target, isStale: isPredecessor });
    }
    return checked;
  }

  private advice(name: string, broken: readonly CheckedTie[], reason: string): string {
    const flags = broken.map(({ tie }) => describeTie(tie));
    const command = broken.some(({ isStale }) => isStale) ? `recreate --force ${flags.join(' ')}` : 'restart';
    return asWarning(
      `${name} lost its ${flags.join(' and ')}, and was left alone because ${reason}. To mend it: ${this.client.io.name} ${command} ${name}`,
    );
  }

  private async restart(container: Container, dependent: Dependent, broken: readonly Tie[]): Promise<Mending> {
    const { client } = this;
    await client.retry(async () => stopGracefully(client, await containers.inspect(client.engine, container.Id)));
    const stopped = await client.retry(() => containers.inspect(client.engine, container.Id));
    let attempts = 0;
    await client.retry(() => startOnce(client, stopped, attempts++ > 0));
    return this.confirm('restarted', container.Id, dependent, broken);
  }

  /** The old container cannot start without its target, so there is nothing to go back to once the new one has started. */
  private async recreate(
    old: Container,
    dependent: Dependent,
    blueprint: Blueprint,
    broken: readonly Tie[],
  ): Promise<Mending> {
    const { client } = this;
    const { wasRunning, wasPaused } = dependent;
    const create = (name: string): Promise<string> => createFrom(client.engine, blueprint, name);
    const swap = await Swap.begin(client, old, {
      wasRunning,
      wasPaused,
      createCopy: create,
      signal: client.engine.signal,
    });
    let id: string;
    try {
      id = await swap.create(create);
      const replacement = await swap.takeOver(id);
      if (wasRunning) await swap.start(replacement);
      await swap.commit();
    } catch (error) {
      const { lines, isRestored } = await swap.rollBack();
      // If the old container is gone, the rollback has started a copy, which is tied to the new targets too.
      if (isRestored && wasRunning && !(await client.retry(() => client.inspect(old.Id))))
        return { action: 'recreated', lines };
      throw error instanceof BerthError
        ? new BerthError([error.message, ...lines].join('\n'), { cause: error })
        : error;
    } finally {
      await swap.release();
    }
    if (swap.leftover) this.leftovers.push(swap.leftover);
    const { action, lines } = await this.confirm('recreated', id, dependent, broken);
    return { action, lines: [...lines, ...warningOfLostFiles(dependent.name, blueprint.lostFiles)] };
  }

  private async confirm(
    action: 'recreated' | 'restarted',
    id: string,
    { name, wasRunning, wasPaused }: Dependent,
    broken: readonly Tie[],
  ): Promise<Mending> {
    const done = `${name} was ${action} to mend its ${broken.map(describeTie).join(' and ')}`;
    const [fault, ...evidence] =
      (wasRunning && (await faultAfterRestart(this.client, id, DEFAULT_MIN_UPTIME_MS))) || [];
    if (fault) return { action: 'failed', lines: [`${done}, but was not seen to stay up: ${fault}`, ...evidence] };
    if (wasRunning && wasPaused) await pauseAgain(this.client, id);
    return { action, lines: [`${done}.`] };
  }
}
