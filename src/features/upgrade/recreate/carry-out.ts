import { BerthError, messageOf } from '../../../base/errors.ts';
import { asWarning } from '../../../base/text.ts';
import * as containers from '../../../engine/containers.ts';
import { isRefusal } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { ContainerFailure } from '../../containers/health/wait.ts';
import { withCidFile } from '../../containers/run/cid-file.ts';
import { copyMaker, createFrom } from '../copy.ts';
import { adviceForBorrowers } from '../dependents/borrowers.ts';
import type { DependencyGraph } from '../dependents/graph.ts';
import type { Mender } from '../dependents/mend.ts';
import { type Dependent, type RunState, tiesInRecord } from '../dependents/ties.ts';
import { Swap } from '../swap/swap.ts';
import { warningOfLostFiles } from '../written-files.ts';
import { type Backup, backUp, describeRestoring, warningOfBindMounts } from './backup.ts';
import { type Intent, isRunningImage } from './intent.ts';
import { labelForKeeping } from './kept.ts';
import type { RecreateOptions } from './options.ts';
import { failureOf, type ReportEntry } from './report.ts';
import type { RolledBackReleases } from './rolled-back.ts';

/** What all the swaps of one `recreate` share. */
export interface RecreateRun {
  mender: Mender;
  graph: DependencyGraph;
  rolledBack: RolledBackReleases;
  options: RecreateOptions;
}

export interface SwapSetting {
  /** The state to end in, when an earlier swap may have stopped the container. */
  state?: RunState;
  /** The dependents that this swap's lock answers for. */
  dependents: readonly Dependent[];
}

/** One container's swap, from its lock to its commit or rollback. The caller mends the dependents and releases it. */
export class ContainerSwap {
  swap: Swap | undefined;
  /** What ended it, if it failed. */
  failure: unknown;
  private backups: Backup[] = [];
  private hasStarted = false;
  private readonly name: string;

  constructor(
    private readonly run: RecreateRun,
    private readonly intent: Intent,
  ) {
    this.name = containers.nameInRecord(intent.origin.container);
  }

  async carryOut(setting: SwapSetting): Promise<ReportEntry> {
    const { intent, name } = this;
    const { client } = this.run.mender;
    const OldImage = intent.origin.container.Image;
    const NewImage = 'kept' in intent ? intent.kept.container.Image : intent.image.image?.Id;
    const retriesBefore = client.retries;
    try {
      const lines = await this.replace(setting);
      return { Name: name, Outcome: 'recreated', Reason: this.reason(), OldImage, NewImage, lines };
    } catch (error) {
      // After a lost connection, the container may have ended because the engine did.
      const isItsFault =
        client.retries === retriesBefore &&
        (error instanceof ContainerFailure || (this.hasStarted && isRefusal(error)));
      const { swap } = this;
      this.failure = error;
      const { lines = [], isRestored = false } = swap?.isOpen ? await swap.rollBack() : {};
      const entry = failureOf(name, error, OldImage);
      const release =
        isItsFault && 'image' in intent && !isRunningImage(intent.origin, intent.image) && intent.image.image?.release;
      const restoring = this.hasStarted ? describeRestoring(client.io, name, this.backups) : [];
      return {
        ...entry,
        Outcome: isRestored && swap?.hasStopped ? 'rolled-back' : 'failed',
        Reason: entry.Reason || 'it was interrupted',
        NewImage,
        wasRolledBack: swap?.hasStopped,
        lines: [...(entry.lines ?? []), ...lines, ...restoring, ...(release ? await this.updateMemory(release) : [])],
      };
    }
  }

  private reason(): string {
    const { intent } = this;
    if ('kept' in intent) return 'it was returned to the kept container';
    if (!isRunningImage(intent.origin, intent.image)) return 'its image changed';
    return this.run.options.force ? '--force was given' : 'its settings changed';
  }

  /** Resolves to the lines that say what else there is to know. */
  private async replace({ state, dependents }: SwapSetting): Promise<string[]> {
    const { intent, name } = this;
    const { mender, graph, options } = this.run;
    const { client, records } = mender;
    const { io, engine } = client;
    // A pull may have taken minutes, so its state is read again.
    const old = await client.retry(() => containers.inspect(engine, intent.origin.container.Id));
    if (old.Name !== `/${name}`) throw new BerthError(`${name} was replaced by another command meanwhile; try again`);
    const wasRunning = state?.wasRunning ?? old.State.Running;
    const startsNew = wasRunning || ('kept' in intent && intent.kept.wasRunning);
    if (startsNew) await this.requireTargetsRunning();
    const lost = 'kept' in intent ? [] : warningOfLostFiles(name, intent.blueprint.lostFiles);
    for (const line of [...intent.warnings, ...lost, ...(options.backup ? warningOfBindMounts(old) : [])])
      io.stderr.line(line);

    const swap = await Swap.begin(client, old, {
      ...state,
      startsNew,
      dependents,
      keepsOld: options.keepOld,
      minUptime: options.minUptime,
      reusesKept: 'kept' in intent,
      spareImage: async () => ('kept' in intent ? intent.kept.container.Image : intent.blueprint.request.Config.Image),
      createCopy: copyMaker(
        records,
        intent.origin,
        graph.tiesOf(name),
        'kept' in intent ? undefined : intent.blueprint.composeFiles,
      ),
      signal: io.signal,
    });
    this.swap = swap;
    let advice: string[] = [];
    await withCidFile(options.edit.given.cidFile?.at(-1), async () => {
      const id = await swap.create((waitingName) => this.create(waitingName, old, wasRunning));
      const replacement = await swap.takeOver(id, async () => {
        if (options.backup) this.backups = await backUp(client, old, options.backup);
      });
      if ('kept' in intent) await swap.setRestartPolicy(id, intent.kept.restartPolicy);
      if (startsNew) {
        this.hasStarted = true;
        await swap.start(replacement);
        await swap.verify(id, options.waitTimeout);
        await swap.pauseIfItWas(id);
      }
      advice = adviceForBorrowers(io, graph, old, replacement);
      return id;
    });
    await swap.commit();
    if (swap.leftover) mender.leftovers.push(swap.leftover);
    const { origin } = intent;
    if ('image' in intent)
      return [...advice, ...(isRunningImage(origin, intent.image) ? [] : await this.updateMemory())];
    const isOtherRelease = origin.image && intent.kept.container.Image !== origin.container.Image;
    return [...advice, ...(isOtherRelease ? await this.updateMemory(origin.image?.release) : [])];
  }

  private async create(waitingName: string, old: Container, wasRunning: boolean): Promise<string> {
    const { intent } = this;
    const { mender, options } = this.run;
    const { client } = mender;
    if ('kept' in intent) {
      const { Id } = intent.kept.container;
      if ((await containers.inspect(client.engine, Id)).State.Running)
        throw new BerthError(`${containers.nameInRecord(intent.kept.container)} is running; stop it first`);
      await client.rename(Id, waitingName);
      return Id;
    }
    const { request } = intent.blueprint;
    const Labels = { ...request.Config.Labels, ...(options.keepOld && labelForKeeping(old, wasRunning)) };
    const blueprint = { ...intent.blueprint, request: { ...request, Config: { ...request.Config, Labels } } };
    return createFrom(client.engine, blueprint, waitingName, (warning) => client.io.stderr.warn(warning));
  }

  /** Otherwise neither the new container nor the old one could be started, once the old one had been stopped. */
  private async requireTargetsRunning(): Promise<void> {
    const { intent, name } = this;
    const { client } = this.run.mender;
    for (const { target } of tiesInRecord('kept' in intent ? intent.kept.container : intent.after)) {
      if (!(await client.retry(() => client.inspect(target)))?.State.Running)
        throw new BerthError(
          `${name} could not be started again, because it depends on ${target}, which is not running`,
        );
    }
  }

  /** Remembers a release as rolled back or, given none, forgets the one before. Resolves to the lines that say so. */
  private async updateMemory(release?: string): Promise<string[]> {
    const { name } = this;
    const { mender, rolledBack } = this.run;
    const { engine, retry } = mender.client;
    try {
      await retry(() => (release ? rolledBack.remember(engine, name, release) : rolledBack.forget(engine, name)));
      return release ? [`--all and --filter will skip that image for ${name} until its tag moves again.`] : [];
    } catch (error) {
      return [
        asWarning(`the record of the image that was rolled back for ${name} could not be changed: ${messageOf(error)}`),
      ];
    }
  }
}
