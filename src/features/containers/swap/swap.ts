import { abortable, awaitedLater } from '../../../base/concurrency.ts';
import { BerthError, Interrupted, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { EngineError, isNotFound, unlessMissing } from '../../../engine/errors.ts';
import type { Container, Labels } from '../../../engine/types/container.ts';
import { describeEvidence, diagnose } from '../diagnosis.ts';
import { createCopy } from './copy-of.ts';
import { adviseAfterReplacement, adviseAfterRestart, type Dependent, findDependents } from './dependents.ts';
import { type LastWords, recordLastWords } from './last-words.ts';
import { busyError, Lock, lockName } from './lock.ts';
import { keepReplacement, restoreOld, stopOld, survey } from './outcome.ts';
import { asideName, planSwap, type SwapPlan, waitingName } from './plan.ts';
import { waitUntilReady, waitUntilSettled } from './readiness.ts';

export interface SwapOptions {
  keepsOld?: boolean;
  /** An image that the engine has, for the lock, in case the old container's is gone. */
  spareImage(): Promise<string>;
}

export function isSwarmTask(labels: Labels | null): boolean {
  return labels?.['com.docker.swarm.task.id'] !== undefined;
}

export function refuseSwarmTask(io: Io, { Name, Config }: Container): void {
  if (isSwarmTask(Config.Labels))
    throw new BerthError(`${Name.slice(1)} is a swarm task; change it with "${io.name} service update"`);
}

/**
 * Puts a new container in an old one's place: `begin`, `takeOver`, start it, then `commit` or `rollBack`.
 * Its calls ignore Ctrl-C, which is honoured between them, so that none is under way while we undo the others.
 */
export class Swap {
  private replacement: Container | undefined;
  private dependents: Dependent[] = [];
  private stopping: Promise<void> | undefined;
  private lastWords: LastWords | undefined;
  private isOver = false;

  private constructor(
    private readonly io: Io,
    private readonly engine: Engine,
    private readonly old: Container,
    private readonly plan: SwapPlan,
    private readonly lock: Lock,
  ) {}

  /** Takes the lock on the old container's name. */
  static async begin(io: Io, engine: Engine, old: Container, options: SwapOptions): Promise<Swap> {
    refuseSwarmTask(io, old);
    const steady = engine.forCleanup();
    const plan = planSwap(old, options.keepsOld ?? false);
    const take = (Image: string): Promise<Lock | undefined> =>
      Lock.take(steady, lockName(plan.name), plan, { ...old, Image });
    const lock = await take(old.Image).catch(async (error: unknown) =>
      isNotFound(error) ? take(await options.spareImage()) : Promise.reject(error),
    );
    if (!lock) throw busyError(plan.name);
    const current = await unlessMissing(containers.inspect(steady, old.Id));
    if (current?.Name === old.Name) return new Swap(io, steady, old, plan, lock);
    await lock.release();
    throw new BerthError(`${plan.name} was replaced or removed by another command meanwhile; try again`);
  }

  /** Has `create` make the new container under another name, stops the old one, and hands the name over. */
  async takeOver(create: (engine: Engine, name: string) => Promise<string>): Promise<Container> {
    const { io, engine, old, plan } = this;
    io.signal.throwIfAborted();
    this.dependents = await findDependents(engine.with({ signal: io.signal }), old.Id, plan.name);
    const id = await create(engine, waitingName(plan));
    const vanishes = plan.wasRunning && old.HostConfig.AutoRemove;
    if (vanishes) await createCopy(engine, old, asideName(plan, id));
    await this.lock.verify();
    io.signal.throwIfAborted();

    // It is stopped even if it was not running a moment ago: a restart policy or a person may have started it since.
    if (plan.wasRunning || !old.HostConfig.AutoRemove) {
      this.stopping = awaitedLater(stopOld(engine, old));
      await abortable(this.stopping, io.signal);
    }
    if (!vanishes) {
      await this.withdrawRestartPolicy();
      await containers.rename(engine, old.Id, asideName(plan, id));
    }
    await containers.rename(engine, id, plan.name);
    this.replacement = await containers.inspect(engine, id);
    if (this.replacement.HostConfig.AutoRemove) this.lastWords = await recordLastWords(engine, this.replacement);
    io.signal.throwIfAborted();
    return this.replacement;
  }

  /** Waits until the new container is healthy or, if it has no health check, has stayed up for a while. */
  async awaitProof(id: string, timeout: number | undefined): Promise<void> {
    const engine = this.engine.with({ signal: this.io.signal });
    const ready = await waitUntilReady(this.io, engine, id, 'healthy', timeout);
    if (!ready.State.Health) await waitUntilSettled(this.io, engine, ready, timeout);
  }

  async commit(): Promise<void> {
    const { io, engine, plan, replacement } = this;
    await this.end(async () => {
      const lines = await keepReplacement(engine, plan, await survey(engine, plan));
      const advice = replacement ? adviseAfterReplacement(io, this.dependents, replacement) : [];
      for (const line of [...lines, ...advice]) io.stderr.line(line);
    });
  }

  /** Undoes the swap, unless it was committed. Resolves to the error to throw, which then says what happened. */
  async rollBack(error: unknown): Promise<unknown> {
    if (this.isOver) return error;
    const { io, engine, plan } = this;
    const lines: string[] = [];
    await this.end(async () => {
      // The engine goes through with a stop even when its client has left.
      await this.stopping?.catch(() => {
        if (this.old.HostConfig.AutoRemove)
          throw new BerthError(`${plan.name} has --rm and may yet stop, so the copy that keeps its volumes stays`);
      });
      const standing = await survey(engine, plan);
      if (this.replacement && !io.signal.aborted) lines.push(...(await this.explain(standing.replacement)));
      const restored = await restoreOld(engine, plan, standing, { removesNewVolumes: true });
      const wasRestarted = plan.wasRunning && restored.length > 0;
      lines.push(...restored, ...(wasRestarted ? adviseAfterRestart(io, this.dependents) : []));
    }).catch((failure: unknown) => lines.push(messageOf(failure)));
    if (error instanceof BerthError && !(error instanceof Interrupted) && !io.signal.aborted)
      return new BerthError([error.message, ...lines].join('\n'), { exitCode: error.exitCode, cause: error });
    for (const line of lines) io.stderr.line(line);
    return error;
  }

  /** If the step fails, the lock stays, and with it all that the next swap needs to finish the job. */
  private async end(step: () => Promise<void>): Promise<void> {
    this.isOver = true;
    this.lastWords?.stop();
    try {
      await this.lock.verify();
      await step();
      await this.lock.release();
    } catch (error) {
      this.lock.abandon();
      const advice = `"${this.io.name} doctor" names what is left, and the next swap of ${this.plan.name} restores order`;
      throw new BerthError(`the swap could not be finished: ${messageOf(error)}\n${advice}`, { cause: error });
    }
  }

  /** What the failed container can tell, before it is removed. */
  private async explain(replacement: Container | undefined): Promise<string[]> {
    const failed = (await this.lastWords?.ended(replacement)) ?? { container: replacement };
    if (!failed.container || failed.container.State.Status === 'created') return [];
    const probing = this.engine.with({ timeout: containers.PROBE_TIMEOUT_MS });
    const { Message, Cause, LastLines } = await diagnose(probing, failed.container, failed.lines);
    return [...(this.lastWords && !replacement ? [Message] : []), ...describeEvidence({ Cause, LastLines })];
  }

  /** With "always", an engine that restarts would start the old container beside the new one. */
  private async withdrawRestartPolicy(): Promise<void> {
    const { restartPolicy, keepsOld, oldId } = this.plan;
    if (restartPolicy.Name !== 'always' && !(keepsOld && !['', 'no'].includes(restartPolicy.Name))) return;
    await containers
      .update(this.engine, oldId, { RestartPolicy: { Name: 'no', MaximumRetryCount: 0 } })
      .catch((error: unknown) => {
        // An engine that cannot change policies can still swap, though it cannot keep an old container quiet for good.
        if (keepsOld || !(error instanceof EngineError)) throw error;
      });
  }
}
