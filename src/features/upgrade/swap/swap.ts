import { sleep } from '../../../base/concurrency.ts';
import { BerthError, Interrupted, messageOf } from '../../../base/errors.ts';
import * as containers from '../../../engine/containers.ts';
import { ConnectionError, isNameConflict, isRefusal, unlessMissing } from '../../../engine/errors.ts';
import type { Container, RestartPolicy } from '../../../engine/types/container.ts';
import { waitUntilReady, waitWhileUp } from '../../containers/health/wait.ts';
import { sharesProcesses } from '../dependents/ties.ts';
import { type SwapClient, VanishedError } from './client.ts';
import { type Leftover, retireOld } from './commit.ts';
import { type ExitRecorder, recordExit } from './exit-recorder.ts';
import { Lock, type LockBasis } from './lock.ts';
import { asideName, keptName, waitingName } from './names.ts';
import { findParts, type KnownIds } from './parts.ts';
import { type PlanOptions, planSwap, type SwapPlan } from './plan.ts';
import { NO_RESTART, Rollback, type RollbackResult } from './rollback.ts';
import { explainFailure, pauseAgain, startOnce } from './start.ts';
import { removeGracefully, stopGracefully } from './stop.ts';

export interface SwapOptions extends PlanOptions, Pick<LockBasis, 'spareImage'> {
  /** Creates a copy of the old container under this name. It is left out when the old image is gone. */
  createCopy?(name: string): Promise<string>;
  /** Ends the swap early, between two calls. */
  signal: AbortSignal;
}

/**
 * Puts a new container in an old one's place: `begin`, `takeOver`, `start`, `verify`, then `commit` or `rollBack`, and
 * last `release`. Ctrl-C is honoured between calls, so that none is under way while the others are undone.
 */
export class Swap {
  /** The swap has stopped a container, or has tried to. */
  hasStopped = false;
  /** The old container, when the engine refused to remove it. */
  leftover: Leftover | undefined;
  private replacementId: string | undefined;
  private standbyId: string | undefined;
  /** The new container, once it has the name. */
  private replacement: Container | undefined;
  private exitRecorder: ExitRecorder | undefined;
  private state: 'open' | 'ended' | 'unfinished' = 'open';

  private constructor(
    private readonly client: SwapClient,
    private readonly old: Container,
    readonly plan: SwapPlan,
    private readonly lock: Lock,
    private readonly options: SwapOptions,
  ) {}

  /** Takes the lock on the old container's name. */
  static async begin(client: SwapClient, old: Container, options: SwapOptions): Promise<Swap> {
    const plan = planSwap(old, options);
    const lock = new Lock(client, plan, { ...old, spareImage: options.spareImage });
    await lock.take();
    try {
      const current = await client.retry(() => client.inspect(old.Id));
      if (!current) throw new VanishedError(`container ${plan.name}`);
      if (current.Name !== old.Name || current.State.Running !== old.State.Running)
        throw new BerthError(`${plan.name} was replaced, started or stopped by another command meanwhile; try again`);
    } catch (error) {
      await lock.release().catch(() => {});
      throw error;
    }
    return new Swap(client, old, plan, lock, options);
  }

  get isOpen(): boolean {
    return this.state === 'open';
  }

  get hasEnded(): boolean {
    return this.state === 'ended';
  }

  /** Has `create` make the new container under another name. Resolves to its ID. */
  async create(create: (name: string) => Promise<string>): Promise<string> {
    this.options.signal.throwIfAborted();
    const name = waitingName(this.plan);
    this.replacementId = await (this.plan.reusesKept
      ? this.client.retry(() => create(name))
      : this.createAfresh(name, create));
    return this.replacementId;
  }

  /** Stops the old container, runs `whileStopped`, and hands the name over. */
  async takeOver(id: string, whileStopped?: () => Promise<void>): Promise<Container> {
    const { client, old, plan, options } = this;
    if (old.State.Running && old.HostConfig.AutoRemove && options.createCopy)
      this.standbyId = await this.createAfresh(asideName(plan, id), options.createCopy);
    options.signal.throwIfAborted();
    this.hasStopped = true;
    // The kernel kills every process of a PID namespace when its first one exits.
    for (const { name } of plan.dependents.filter(sharesProcesses).reverse())
      await this.step(async () => this.stop(await containers.inspectByName(client.engine, name)));
    await this.step(async () => this.stop(await client.inspect(old.Id)));
    options.signal.throwIfAborted();
    await whileStopped?.();

    this.replacement = await this.step(async () => {
      await unlessMissing(this.withdrawRestartPolicy().then(() => client.rename(old.Id, asideName(plan, id))));
      // A restart policy or a person may have started it again while it still had the name.
      await this.stop(await client.inspect(old.Id));
      await client.rename(id, plan.name);
      return containers.inspect(client.engine, id);
    });
    // Podman prepares a container's process on attach, and removes a --rm container if that fails.
    if (plan.startsNew && this.replacement.HostConfig.AutoRemove)
      this.exitRecorder = await this.tryToRecord(this.replacement);
    options.signal.throwIfAborted();
    return this.replacement;
  }

  async setRestartPolicy(id: string, RestartPolicy: RestartPolicy): Promise<void> {
    await this.step(() => containers.update(this.client.engine, id, { RestartPolicy }));
  }

  async start(replacement: Container): Promise<void> {
    let attempts = 0;
    await this.step(() => startOnce(this.client, replacement, attempts++ > 0));
  }

  /** Throws unless the new container gets healthy, if it has a health check, and then stays up. */
  async verify(id: string, timeout: number | undefined): Promise<void> {
    const { io, retry } = this.client;
    const engine = this.client.engine.with({ signal: this.options.signal });
    const ready = await waitUntilReady(io, engine, id, 'healthy', timeout, retry);
    await waitWhileUp(io, engine, { ...ready, RestartCount: 0 }, this.plan.minUptime, { retry });
  }

  async pauseIfItWas(id: string): Promise<void> {
    if (this.plan.wasPaused) await pauseAgain(this.client, id);
  }

  /** Makes the swap final. It throws only when the new container has lost the name, and must then be rolled back. */
  async commit(): Promise<void> {
    const { client, plan } = this;
    const retire = async (): Promise<boolean> => {
      const parts = await findParts(client, plan, await this.lock.hold(), this.knownIds());
      const { nameHolder, old, standby } = parts;
      if (nameHolder ? [old, standby].includes(nameHolder) : !this.replacement?.HostConfig.AutoRemove) return false;
      this.leftover = await retireOld(client, plan, parts);
      return true;
    };
    try {
      if (await client.retry(retire)) this.state = 'ended';
    } catch (error) {
      if (!(error instanceof BerthError)) throw error;
      client.io.stderr.warn(`the new ${plan.name} stays, but ${this.giveUp(error)}`);
    }
    if (this.isOpen) throw new VanishedError(`new ${plan.name}`);
    this.exitRecorder?.stop();
    if (
      plan.keepsOld &&
      (await client.inspect(plan.oldId).catch(() => undefined))?.Name === `/${keptName(plan.name, plan.oldId)}`
    )
      client.io.stderr.line(`The old ${plan.name} is kept as ${keptName(plan.name, plan.oldId)}.`);
  }

  /** Undoes the swap. The lines say why the new container failed, and what became of the old one. */
  async rollBack(): Promise<RollbackResult> {
    const { client, plan, lock, options } = this;
    const evidence = options.signal.aborted ? [] : await this.explain();
    this.exitRecorder?.stop();
    try {
      const known = this.knownIds();
      // An old container that vanished before we stopped it was removed on purpose, or has ended by itself.
      const createCopy = this.hasStopped ? options.createCopy : undefined;
      const result = await new Rollback(client, plan, lock, { known, createCopy }).run();
      this.state = 'ended';
      return { ...result, lines: [...evidence, ...result.lines] };
    } catch (error) {
      if (!(error instanceof BerthError)) throw error;
      return {
        lines: [...evidence, `The rollback of ${plan.name} stopped, and ${this.giveUp(error)}`],
        isRestored: false,
        isServing: false,
      };
    }
  }

  /** Takes the lock again if it was lost. It waits for a command that has taken over to finish. */
  async holdLock(): Promise<void> {
    await this.client.retry(() => this.lock.hold());
  }

  /** Removes the lock, unless the swap is unfinished: then a later command needs it. */
  async release(isComplete = true): Promise<void> {
    if (this.state !== 'ended' || !isComplete) return this.lock.abandon();
    await this.lock.release().catch((error: unknown) => {
      this.client.io.stderr.warn(this.giveUp(error));
    });
  }

  private knownIds(): KnownIds {
    return { replacement: this.replacementId, standby: this.standbyId };
  }

  /** Leaves the lock for a later command. Returns the end of a sentence that says what to do. */
  private giveUp(error: unknown): string {
    this.state = 'unfinished';
    this.lock.abandon();
    const reason = error instanceof Interrupted ? 'interrupted' : messageOf(error);
    const { name } = this.plan;
    return `the replacement of ${name} is not finished: ${reason}\nTo finish it: ${this.client.io.name} recreate --recover ${name}`;
  }

  /** Runs a step that changes something, under the lock, until the engine has answered it. */
  private step<T>(change: () => Promise<T>): Promise<T> {
    return this.client.retry(async () => {
      const { plan } = this;
      const replacement = (await this.lock.hold()).find(({ Id }) => Id === this.replacementId);
      // A command that took over during an outage may have made it a kept container again.
      if (!replacement || ![waitingName(plan), plan.name].includes(containers.nameOf(replacement)))
        throw new VanishedError(`new ${plan.name}`);
      return change();
    });
  }

  private async stop(container: Container | undefined): Promise<void> {
    if (container) await stopGracefully(this.client, container);
  }

  /** Creating can take several calls, so a container that a lost connection left may be incomplete, and is made again. */
  private createAfresh(name: string, create: (name: string) => Promise<string>): Promise<string> {
    const { client } = this;
    let attempts = 0;
    return client.retry(async () => {
      const left = attempts++ > 0 && (await containers.inspectByName(client.engine, name));
      if (left) await removeGracefully(client, left, true);
      return create(name).catch((error: unknown) => {
        // The engine is still busy with the attempt before this one.
        throw attempts > 1 && isNameConflict(error) ? new ConnectionError('lost', error.message) : error;
      });
    });
  }

  /** Without the recording a failure is explained less well, which is no reason to keep the service down. */
  private tryToRecord(container: Container): Promise<ExitRecorder | undefined> {
    const { engine } = this.client;
    const recording = recordExit(engine, container).catch((error: unknown) =>
      error instanceof BerthError ? undefined : Promise.reject(error),
    );
    return Promise.race([recording, sleep(containers.PROBE_TIMEOUT_MS, engine.signal).then(() => undefined)]);
  }

  private async explain(): Promise<string[]> {
    const { client, replacement, exitRecorder } = this;
    if (!replacement) return [];
    const current = await client.retry(() => client.inspect(replacement.Id)).catch(() => undefined);
    const { container, lines } = (await exitRecorder?.ended(current)) ?? { container: current };
    const exit = container && !current ? [`${this.plan.name} exited with code ${container.State.ExitCode}.`] : [];
    return [...exit, ...(await explainFailure(client, container, lines))];
  }

  /** With "always", an engine that restarts would start the old container beside the new one. */
  private async withdrawRestartPolicy(): Promise<void> {
    const { restartPolicy, keepsOld, oldId } = this.plan;
    if (restartPolicy.Name !== 'always' && !(keepsOld && !['', 'no'].includes(restartPolicy.Name))) return;
    await containers.update(this.client.engine, oldId, { RestartPolicy: NO_RESTART }).catch((error: unknown) => {
      // An engine that cannot change policies can still swap, although it cannot keep an old container stopped for good.
      if (keepsOld || !isRefusal(error)) throw error;
    });
  }
}
