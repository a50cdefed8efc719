import { limitConcurrency, sleep } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import { type Holder, isRunning, thisProcess } from '../../../base/holder.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { isNameConflict, isNotFound, unlessMissing, unlessRefused } from '../../../engine/errors.ts';
import type { Container, ContainerSummary, Mount } from '../../../engine/types/container.ts';
import * as volumes from '../../../engine/volumes.ts';
import { emptyRequest } from '../../containers/request/request.ts';
import { volumeMounts } from '../request/keep-volumes.ts';
import type { SwapClient } from './client.ts';
import { type FoundLock, isReadable, labelsOfLock, locksAmong, type ReadableLock } from './lock-label.ts';
import { lockName } from './names.ts';
import { randomToken, type SwapPlan } from './plan.ts';

const HEARTBEAT_MS = 2000;
const TAKING_ATTEMPTS = 5;
const POLL_MS = 500;
/** A holder on another machine that has given no sign of life for this long is taken to be dead. */
const SILENCE_MS = 10_000;
/** How long a swap that has lost its lock to another command waits to get it back. */
const REGAIN_MS = 600_000;

/** Another command is replacing the container. */
export class BusyError extends BerthError {
  constructor(name: string, holder?: Holder) {
    const who = holder ? ` (process ${holder.pid} on ${holder.host})` : '';
    super(`another command is already replacing ${name}${who}; try again when it has finished`);
  }
}

/** Throws unless every lock can be read. */
export function requireReadable(locks: readonly FoundLock[]): ReadableLock[] {
  return locks.map((lock) => {
    if (isReadable(lock)) return lock;
    throw new BerthError(
      `${lock.name} cannot be replaced, because the lock ${containers.nameOf(lock.container)} ${lock.fault}. Finish that replacement with the berth that began it, or check its containers and remove the lock`,
    );
  });
}

/** Whether its holder has died. That may take a while to tell, since the holder gets the time for several heartbeats. */
export async function isAbandoned(engine: Engine, { container, holder }: ReadableLock): Promise<boolean> {
  const alive = isRunning(holder);
  if (alive !== undefined) return !alive;
  const pulse = async (): Promise<unknown> =>
    (await unlessMissing(containers.inspect(engine, container.Id)))?.HostConfig.RestartPolicy.MaximumRetryCount;
  const first = await pulse();
  for (let waited = 0; first !== undefined && waited < SILENCE_MS; waited += POLL_MS) {
    await sleep(POLL_MS, engine.signal);
    if ((await pulse()) !== first) return false;
  }
  return first !== undefined;
}

/** What a lock container is made from. */
export interface LockBasis extends Pick<Container, 'Image' | 'Mounts'> {
  /** Another image that the engine has, in case the first is gone. */
  spareImage?(): Promise<string>;
}

/**
 * A lock is a container that is never started. The engine lets only one have its name, whichever machine asks.
 * It mounts the old container's volumes, and the engine removes no volume that is in use.
 */
export class Lock {
  private id: string | undefined;
  private readonly nonce = randomToken() + randomToken();
  /** The IDs of the locks of dead commands that we have taken over from. */
  private readonly superseded = new Set<string>();
  private readonly beating = new AbortController();
  /** The heartbeat puts a lost lock back too, and must not do so while the swap does. */
  private readonly inTurn = limitConcurrency(1);

  constructor(
    private readonly client: SwapClient,
    private readonly plan: SwapPlan,
    private readonly basis: LockBasis,
  ) {}

  /**
   * Takes the lock, or throws a BusyError. `abandoned` are the locks to take over from. Two commands may find the same
   * ones, so both ask for a name that is made from the newest, and only one gets it.
   */
  async take(abandoned: readonly ReadableLock[] = []): Promise<void> {
    try {
      for (const { container } of abandoned) this.superseded.add(container.Id);
      let locks: FoundLock[] = [];
      // A prune may remove the lock as soon as it is made.
      for (let attempt = 0; attempt < TAKING_ATTEMPTS && locks.length === 0; attempt++) {
        await this.client.retry(() => this.create(abandoned));
        locks = this.locksIn(await this.client.retry(() => this.list()));
      }
      const [rival] = requireReadable(this.rivalsAmong(locks));
      const remaining = locks.filter(({ container }) => this.superseded.has(container.Id));
      this.id = this.newestOwn(locks);
      if (rival || !this.id || remaining.length < abandoned.length) throw new BusyError(this.plan.name, rival?.holder);
    } catch (error) {
      this.superseded.clear();
      await this.release().catch(() => {});
      throw error;
    }
    this.beat().catch(() => {});
  }

  /**
   * Makes sure that no other command is working on the name, and resolves to the containers whose names contain it.
   * A lock that was pruned is put back. If another command has taken over meanwhile, this waits until that has finished.
   */
  hold(): Promise<ContainerSummary[]> {
    return this.inTurn(async () => {
      const { engine, io } = this.client;
      for (const endsAt = performance.now() + REGAIN_MS; ; ) {
        this.beating.signal.throwIfAborted();
        const listed = await this.list();
        const locks = this.locksIn(listed);
        const rivals = requireReadable(this.rivalsAmong(locks));
        this.id = this.newestOwn(locks);
        if (this.id && rivals.length === 0) return listed;
        if ((await Promise.all(rivals.map((rival) => isAbandoned(engine, rival)))).every(Boolean)) {
          if (rivals.some(({ plan }) => plan.token !== this.plan.token))
            throw new BerthError(`another command began to replace ${this.plan.name} meanwhile, and was interrupted`);
          // With no image left to make a lock from, the service still has to be brought back.
          const isTaken = await unlessRefused(this.create(requireReadable(locks)));
          if (isTaken === undefined) return listed;
          if (isTaken) for (const { container } of rivals) this.superseded.add(container.Id);
          if (isTaken) continue;
        }
        if (performance.now() > endsAt) throw new BusyError(this.plan.name, rivals[0]?.holder);
        await sleep(POLL_MS, io.interrupts.repeated);
      }
    });
  }

  async release(): Promise<void> {
    this.abandon();
    const remove = async (): Promise<void> => {
      const locks = this.locksIn(await this.list()).filter(isReadable);
      // Ours goes last, so that nobody takes over a lock that we are about to remove.
      for (const lock of locks) if (this.superseded.has(lock.container.Id)) await removeLock(this.client.engine, lock);
      for (const lock of locks) if (lock.nonce === this.nonce) await removeLock(this.client.engine, lock);
    };
    await this.inTurn(() => this.client.retry(remove));
  }

  /** Leaves the lock in place, so that a later command can recover from it. */
  abandon(): void {
    this.beating.abort(new BerthError(`the lock on ${this.plan.name} is no longer held`));
  }

  private list(): Promise<ContainerSummary[]> {
    return containers.list(this.client.engine, { all: true, filters: [['name', this.plan.name]] });
  }

  private locksIn(listed: readonly ContainerSummary[]): FoundLock[] {
    return locksAmong(listed).filter(({ name }) => name === this.plan.name);
  }

  private isOwn(lock: FoundLock): boolean {
    return isReadable(lock) && lock.nonce === this.nonce;
  }

  private rivalsAmong(locks: readonly FoundLock[]): FoundLock[] {
    return locks.filter((lock) => !this.isOwn(lock) && !this.superseded.has(lock.container.Id));
  }

  private newestOwn(locks: readonly FoundLock[]): string | undefined {
    // The engine lists the newest container first.
    return locks.find((lock) => this.isOwn(lock))?.container.Id;
  }

  /** Resolves to false when the name is taken. */
  private async create(predecessors: readonly ReadableLock[]): Promise<boolean> {
    const { client, plan, basis, nonce } = this;
    const taken = predecessors.map(({ container }) => containers.nameOf(container));
    const successorNames = predecessors.map(({ container }) => lockName(plan.name, container.Id));
    const name = successorNames.find((candidate) => !taken.includes(candidate)) ?? lockName(plan.name);
    const mounted = volumeMounts(basis);
    const request = emptyRequest();
    request.Config.Cmd = ['never-started'];
    request.Config.Labels = labelsOfLock({ plan, holder: thisProcess(), held: mounted.map(({ Name }) => Name), nonce });
    request.HostConfig.NetworkMode = 'none';
    request.HostConfig.Mounts = mounted.map(
      ({ Name, Destination }): Mount => ({
        Type: 'volume',
        Source: Name,
        Target: Destination,
        VolumeOptions: { NoCopy: true },
      }),
    );
    const createFrom = (Image: string): Promise<unknown> =>
      containers.create(client.engine, { ...request, Config: { ...request.Config, Image } }, { name });
    try {
      await createFrom(basis.Image).catch(async (error: unknown) =>
        isNotFound(error) && basis.spareImage ? createFrom(await basis.spareImage()) : Promise.reject(error),
      );
      return true;
    } catch (error) {
      if (isNameConflict(error)) return false;
      throw error;
    }
  }

  /** The retry count is the one number of a container that every engine lets us change, and that has no effect here. */
  private async beat(): Promise<void> {
    for (let count = 1; ; count++) {
      await sleep(HEARTBEAT_MS, this.beating.signal);
      const RestartPolicy = { Name: 'on-failure', MaximumRetryCount: count };
      const isThere = (id: string): Promise<unknown> =>
        containers.update(this.client.probing, id, { RestartPolicy }).catch((error: unknown) => !isNotFound(error));
      if (!this.id || !(await isThere(this.id))) this.hold().catch(() => {});
    }
  }
}

/** Removes a lock, and the volumes that the engine created only because the lock's image declares them. */
async function removeLock(engine: Engine, { container, held }: ReadableLock): Promise<void> {
  await containers.remove(engine, container.Id).catch((error: unknown) => {
    if (!isNotFound(error) && !containers.isBeingRemoved(error)) throw error;
  });
  for (const { Name } of container.Mounts ?? [])
    if (Name && !held.includes(Name)) await unlessRefused(volumes.remove(engine, Name, true));
}
