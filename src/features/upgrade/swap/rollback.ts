import { messageOf } from '../../../base/errors.ts';
import * as containers from '../../../engine/containers.ts';
import { isNotFound, isRefusal, unlessMissing, unlessRefused } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { DEFAULT_MIN_UPTIME_MS } from '../../containers/health/flags.ts';
import { isGeneratedName, volumeMounts } from '../request/keep-volumes.ts';
import { hasVanished, isTransient, type SwapClient, VanishedError } from './client.ts';
import type { Lock } from './lock.ts';
import { asideName, keptName } from './names.ts';
import { findParts, type KnownIds, type SwapParts } from './parts.ts';
import type { SwapPlan } from './plan.ts';
import { faultAfterRestart, pauseAgain } from './start.ts';
import { awaitStopUnderWay, hasProcesses, hasRun, removeGracefully, stopGracefully } from './stop.ts';

export const NO_RESTART = { Name: 'no', MaximumRetryCount: 0 };

/** A container can vanish between any two calls, and the rollback then looks again. This bounds how often. */
const MOST_LOOKS = 5;

export interface RollbackResult {
  /** What was done, for the user. */
  lines: string[];
  /** The old container, or its copy, has the name and is in the state that it had. */
  isRestored: boolean;
  /** Some container has the name and is in that state, if only the new one. */
  isServing: boolean;
}

export interface RollbackOptions {
  known?: KnownIds;
  /** Creates a copy of the old container. It is used when something else has removed that. */
  createCopy?(name: string): Promise<unknown>;
}

/** Removes the new container, and puts the old one back as it was. */
export class Rollback {
  private readonly known: KnownIds;
  private readonly notes = new Set<string>();
  /** The container that was given the name or was started, and the sentence about it, without its end. */
  private restored: { id: string; sentence: string } | undefined;
  private isLost = false;
  private startFailure: string | undefined;

  constructor(
    private readonly client: SwapClient,
    private readonly plan: SwapPlan,
    private readonly lock: Lock,
    private readonly options: RollbackOptions = {},
  ) {
    this.known = { ...options.known };
  }

  async run(): Promise<RollbackResult> {
    let hasName = false;
    for (let looks = 1; ; looks++) {
      try {
        hasName = await this.client.retry(() => this.restore());
        break;
      } catch (error) {
        if (!hasVanished(error) || looks === MOST_LOOKS) throw error;
      }
    }
    const { lines, isServing } = await this.confirm();
    return { lines: [...this.notes, ...lines], isRestored: hasName && isServing, isServing: isServing && !this.isLost };
  }

  private async look(): Promise<SwapParts> {
    return findParts(this.client, this.plan, await this.lock.hold(), this.known);
  }

  /** Resolves to whether the old container, or its copy, has the name. */
  private async restore(): Promise<boolean> {
    const { client } = this;
    this.startFailure = undefined;
    await this.settleOld();
    let parts = await this.look();
    if (parts.old && isRemovingItself(parts.old)) {
      await stopGracefully(client, parts.old);
      parts = await this.look();
    }
    const isOurs = ({ nameHolder, old, standby, replacement }: SwapParts): boolean =>
      !nameHolder || [old, standby, replacement].includes(nameHolder);
    if (!parts.old && !parts.standby && isOurs(parts)) {
      const isCopied = await this.copyOld();
      parts = await this.look();
      if (isCopied && !parts.standby) throw new VanishedError(`copy of ${this.plan.name}`);
    }
    const { old, standby, replacement, nameHolder } = parts;
    const previous = old ?? standby;
    if (!previous && isOurs(parts)) return this.keepWhatIsLeft(replacement);

    // It goes first and for certain, or the two could run on one volume.
    if (replacement) await this.discard(replacement, previous);
    if (old && standby) await removeGracefully(client, standby, false);
    if (nameHolder && !isOurs(parts)) return this.yieldTo(nameHolder, previous);
    if (old) await this.putBack(old);
    else if (standby) await this.putInCopy(standby);
    return true;
  }

  /** The engine goes through with a stop whose client has left. That must be over before the container is started. */
  private async settleOld(): Promise<void> {
    const { client, plan } = this;
    if (!client.pendingStops.has(plan.oldId)) return;
    const before = await client.inspect(plan.oldId);
    const wasStopping = before && hasProcesses(before) && (await awaitStopUnderWay(client, before));
    client.pendingStops.delete(plan.oldId);
    const after = wasStopping && before.HostConfig.AutoRemove && (await client.inspect(plan.oldId));
    // A stuck container that has --rm may still take its volumes with it. This throws then, so that its copy stays.
    if (after) await stopGracefully(client, after);
  }

  /** Resolves to whether a copy was made. */
  private async copyOld(): Promise<boolean> {
    const name = asideName(this.plan, this.known.replacement ?? '0'.repeat(10));
    try {
      return (await this.options.createCopy?.(name)) !== undefined;
    } catch (error) {
      if (isTransient(error)) throw error;
      this.notes.add(`No copy of the old ${this.plan.name} could be made: ${messageOf(error)}`);
      return false;
    }
  }

  private async discard(replacement: Container, previous: Container | undefined): Promise<void> {
    const { client, plan } = this;
    if (plan.reusesKept) {
      await stopGracefully(client, replacement);
      await containers.update(client.engine, replacement.Id, { RestartPolicy: NO_RESTART });
      return client.rename(replacement.Id, keptName(plan.name, replacement.Id));
    }
    // A container that has run may have accepted writes into volumes of its own.
    const inherited = previous ? volumeMounts(previous).map(({ Name }) => Name) : [];
    const own = volumeMounts(replacement).filter(({ Name }) => isGeneratedName(Name) && !inherited.includes(Name));
    if (hasRun(replacement) && !replacement.HostConfig.AutoRemove)
      for (const { Name, Destination } of own)
        this.notes.add(`What the new ${plan.name} wrote to ${Destination} stays in the volume ${Name}.`);
    await removeGracefully(client, replacement, !hasRun(replacement) && previous !== undefined);
  }

  private async keepWhatIsLeft(replacement: Container | undefined): Promise<false> {
    const { name } = this.plan;
    if (!replacement) {
      this.notes.add(`Neither the old nor the new ${name} exists any more.`);
      this.isLost = true;
      return false;
    }
    const sentence = `The old ${name} no longer exists, so the new container stays. It is in place`;
    this.restored = { id: replacement.Id, sentence };
    if (replacement.Name !== `/${name}`) await this.client.rename(replacement.Id, name);
    await this.resume(replacement);
    return false;
  }

  /** A command that came in between saw a stopped container, and so may have left its own stopped too. */
  private async yieldTo(stranger: Container, previous: Container | undefined): Promise<false> {
    const { client, plan } = this;
    if (previous) {
      await stopGracefully(client, previous);
      await unlessRefused(containers.update(client.engine, previous.Id, { RestartPolicy: NO_RESTART }));
      const kept = keptName(plan.name, previous.Id);
      this.notes.add(`Another container has the name ${plan.name} now, so the old one is kept as ${kept}.`);
      await client.rename(previous.Id, kept);
    } else if (plan.wasRunning && (!hasRun(stranger) || this.restored?.id === stranger.Id)) {
      this.restored = { id: stranger.Id, sentence: `Another container has the name ${plan.name} now. It is in place` };
      await this.resume(stranger);
    }
    return false;
  }

  private async putBack(old: Container): Promise<void> {
    const { name, restartPolicy, wasRunning } = this.plan;
    const wasSetAside = old.Name !== `/${name}`;
    if (wasSetAside || (wasRunning && (!hasProcesses(old) || this.hasRestarted(old))))
      this.restored = { id: old.Id, sentence: `The old ${name} is back` };
    if (wasSetAside) await this.client.rename(old.Id, name);
    if (old.HostConfig.RestartPolicy.Name !== restartPolicy.Name)
      await containers.update(this.client.engine, old.Id, { RestartPolicy: restartPolicy });
    await this.resume(old);
  }

  private hasRestarted({ State }: Container): boolean {
    return this.plan.startedAt !== undefined && State.StartedAt !== this.plan.startedAt;
  }

  /** It starts before it is renamed, since under the name it could no longer be told from a finished swap. */
  private async putInCopy(standby: Container): Promise<void> {
    const { name } = this.plan;
    const cause = standby.HostConfig.AutoRemove
      ? 'had --rm, so stopping it removed it'
      : 'was removed by another command';
    const sentence = `The old ${name} ${cause}. A copy with its settings and volumes is back`;
    this.restored = { id: standby.Id, sentence };
    this.known.standby = standby.Id;
    await this.resume(standby);
    const renaming = this.client.rename(standby.Id, name);
    await (standby.HostConfig.AutoRemove ? unlessMissing(renaming) : renaming);
  }

  /** A container that cannot be started is no reason to keep the name locked. */
  private async resume(container: Container): Promise<void> {
    if (!this.plan.wasRunning || hasProcesses(container)) return;
    await containers.start(this.client.engine, container.Id).catch(async (error: unknown) => {
      if (!isRefusal(error) || (isNotFound(error) && !(await this.client.inspect(container.Id)))) throw error;
      this.startFailure = error.message;
    });
  }

  /** Says that the container is running only after seeing it stay up. */
  private async confirm(): Promise<Omit<RollbackResult, 'isRestored'>> {
    const { client, plan, restored, startFailure } = this;
    if (!restored) return { lines: [], isServing: true };
    const { id, sentence } = restored;
    if (!plan.wasRunning) return { lines: [`${sentence}.`], isServing: true };
    if (startFailure) return { lines: [`${sentence}, but could not be started: ${startFailure}`], isServing: false };
    const [fault, ...evidence] =
      (await faultAfterRestart(client, id, Math.max(plan.minUptime, DEFAULT_MIN_UPTIME_MS))) ?? [];
    if (fault) return { lines: [`${sentence}, but was not seen to stay up: ${fault}`, ...evidence], isServing: false };
    if (plan.wasPaused) await pauseAgain(client, id);
    return { lines: [`${sentence}, and ${plan.wasPaused ? 'paused' : 'running'}.`], isServing: true };
  }
}

function isRemovingItself(container: Container): boolean {
  return container.HostConfig.AutoRemove && hasRun(container) && !hasProcesses(container);
}
