import { abortable } from '../../../base/concurrency.ts';
import { BerthError, messageOf } from '../../../base/errors.ts';
import type { Io } from '../../../cli/io.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { unlessMissing } from '../../../engine/errors.ts';
import type { Container } from '../../../engine/types/container.ts';
import { emptyRequest } from '../request/request.ts';
import { withStuckReport } from '../stuck.ts';

/**
 * Creates a container with `create`, and gives it the place of the one that has exactly this name.
 * Resolves to undefined, having done nothing, when there is no such container.
 */
export async function replaceContainer(
  io: Io,
  engine: Engine,
  given: string,
  create: (name: string) => Promise<string>,
): Promise<Pick<Replacement, 'id' | 'commit' | 'rollBack'> | undefined> {
  const name = given.replace(/^\//, '');
  const old = await unlessMissing(containers.inspect(engine, name));
  // The engine also finds containers by the beginning of their ID.
  if (old?.Name !== `/${name}`) return undefined;
  const replacement = new Replacement(io, engine.forCleanup(), old, name);
  try {
    await replacement.takeOver(create);
    return { id: replacement.id, commit: () => replacement.commit(), rollBack: () => replacement.rollBack() };
  } catch (error) {
    await replacement.rollBack();
    throw error;
  }
}

/** Its engine ignores Ctrl-C, which is honoured between the steps, so that we always know what there is to undo. */
class Replacement {
  id = '';
  private undoSteps: { what: string; run: () => Promise<unknown> }[] = [];
  private readonly suffix = Math.random().toString(36).slice(2, 8);

  constructor(
    private readonly io: Io,
    private readonly engine: Engine,
    private readonly old: Container,
    private readonly name: string,
  ) {}

  async takeOver(create: (name: string) => Promise<string>): Promise<void> {
    const { engine, old, name, io } = this;
    const waitingName = `${name}-new-${this.suffix}`;
    const removeNew = { what: 'remove the new container', run: () => this.discard(this.id || waitingName) };
    this.undoSteps.push(removeNew);
    this.id = await create(waitingName);

    if (old.State.Running) await this.stopOld();
    io.signal.throwIfAborted();
    if (!this.oldIsGone) {
      const asideName = `${name}-old-${this.suffix}`;
      await containers.rename(engine, old.Id, asideName);
      this.undoSteps.push({
        what: `rename ${asideName} back to ${name}`,
        run: () => containers.rename(engine, old.Id, name),
      });
    }
    // From here on the new container holds the name and perhaps the ports, so it must go first.
    this.undoSteps = [...this.undoSteps.filter((step) => step !== removeNew), removeNew];
    await containers.rename(engine, this.id, name);
    io.signal.throwIfAborted();
  }

  async commit(): Promise<void> {
    this.undoSteps = [];
    await unlessMissing(containers.remove(this.engine, this.old.Id)).catch((error: unknown) => {
      this.io.stderr.line(`WARNING: the old container is left as ${this.name}-old-${this.suffix}: ${messageOf(error)}`);
    });
  }

  async rollBack(): Promise<void> {
    for (const { what, run } of this.undoSteps.splice(0).reverse()) {
      await run().catch((error: unknown) => this.io.stderr.line(`WARNING: could not ${what}: ${messageOf(error)}`));
    }
  }

  private get oldIsGone(): boolean {
    return this.old.State.Running && this.old.HostConfig.AutoRemove;
  }

  private async stopOld(): Promise<void> {
    const { engine, old, name, io } = this;
    io.signal.throwIfAborted();
    const stopping = this.oldIsGone ? this.stopKeepingVolumes() : containers.stop(engine, old.Id);
    const restart = async (): Promise<void> => {
      // The engine goes through with a stop even when its client has left.
      await stopping.catch(() => {});
      if (this.oldIsGone) throw new BerthError('it was run with --rm, so stopping it removed it');
      await containers.start(engine, old.Id);
      if (old.State.Paused) await containers.pause(engine, old.Id);
    };
    this.undoSteps.push({ what: `start the old ${name} again`, run: restart });
    await abortable(withStuckReport(engine, name, stopping), io.signal);
  }

  /** --rm takes a container's anonymous volumes with it, unless another container uses them at that moment. */
  private async stopKeepingVolumes(): Promise<void> {
    const { engine, old } = this;
    const request = emptyRequest();
    Object.assign(request.Config, { Image: old.Image, Cmd: ['never-started'] });
    Object.assign(request.HostConfig, { VolumesFrom: [old.Id], NetworkMode: 'none' });
    const keeper = old.Mounts?.some(({ Type }) => Type === 'volume') && (await containers.create(engine, request));
    try {
      const removal = await containers.wait(engine, old.Id, 'removed');
      await containers.stop(engine, old.Id);
      await removal.exitCode();
    } finally {
      if (keeper) await containers.remove(engine, keeper.Id);
    }
  }

  /** Its anonymous volumes go with it, unless they may be the old container's. */
  private async discard(id: string): Promise<void> {
    const { engine } = this;
    const removal = await unlessMissing(containers.wait(engine, id, 'removed'));
    if (!removal) return;
    await containers.remove(engine, id, { force: true, volumes: !this.oldIsGone }).catch((error: unknown) => {
      if (!/already in progress|No such container/.test(messageOf(error))) throw error;
    });
    await removal.exitCode();
  }
}
