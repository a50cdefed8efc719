import { sleep } from '../../../base/concurrency.ts';
import { BerthError } from '../../../base/errors.ts';
import { parseJson, stringifyJson } from '../../../base/json.ts';
import * as containers from '../../../engine/containers.ts';
import type { Engine } from '../../../engine/engine.ts';
import { EngineError, unlessMissing } from '../../../engine/errors.ts';
import type { Container, ContainerSummary, Mount } from '../../../engine/types/container.ts';
import * as volumes from '../../../engine/volumes.ts';
import { volumeMounts } from '../request/keep-volumes.ts';
import { emptyRequest } from '../request/request.ts';
import { type Holder, isRunning, thisProcess } from './holder.ts';
import type { SwapPlan } from './plan.ts';

const LABEL = 'berth.swap';
const FORMAT_VERSION = 1;
const HEARTBEAT_MS = 1000;
/** A holder on another machine that has given no sign of life for this long is taken to be dead. */
const SILENCE_MS = 10_000;

/**
 * A lock is a container that is never started. The engine lets only one have its name, whichever machine asks.
 * It mounts the old container's volumes, and the engine removes no volume that is in use.
 */
export interface LockRecord {
  id: string;
  name: string;
  plan: SwapPlan;
  holder: Holder;
}

interface LockLabel extends Pick<LockRecord, 'plan' | 'holder'> {
  version: number;
  /** The old container's volumes. */
  held: string[];
}

export function lockName(name: string): string {
  return `${name}.berth-lock`;
}

/** The locks among these containers. */
export function locksAmong(listed: readonly ContainerSummary[]): LockRecord[] {
  return listed.flatMap((summary) => {
    const [name, text] = [containers.nameOf(summary), summary.Labels?.[LABEL]];
    if (!text || !name.includes(lockName(''))) return [];
    const { version, plan, holder } = parseJson<LockLabel>(text);
    if (version !== FORMAT_VERSION) throw new BerthError(`${name} is the lock of a newer berth, which must finish it`);
    return [{ id: summary.Id, name, plan, holder }];
  });
}

export async function listLocks(engine: Engine): Promise<LockRecord[]> {
  return locksAmong(await containers.list(engine, { all: true, filters: [['label', LABEL]] }));
}

/** Whether its holder has died. That may take a while to tell: the holder gets the time for several heartbeats. */
export async function isAbandoned(engine: Engine, { id, holder }: LockRecord): Promise<boolean> {
  const alive = isRunning(holder);
  if (alive !== undefined) return !alive;
  const pulse = async (): Promise<unknown> =>
    (await unlessMissing(containers.inspect(engine, id)))?.HostConfig.RestartPolicy.MaximumRetryCount;
  const first = await pulse();
  for (let waited = 0; first !== undefined && waited < SILENCE_MS; waited += HEARTBEAT_MS / 2) {
    await sleep(HEARTBEAT_MS / 2, engine.signal);
    if ((await pulse()) !== first) return false;
  }
  return first !== undefined;
}

export function busyError(name: string, holder?: Holder): BerthError {
  const who = holder ? ` (process ${holder.pid} on ${holder.host})` : '';
  return new BerthError(`another command is already replacing ${name}${who}; try again when it has finished`);
}

/** Removes a lock, and the volumes that the engine created only because the lock's image declares them. */
export async function removeLock(engine: Engine, id: string): Promise<void> {
  const lock = await unlessMissing(containers.inspect(engine, id));
  if (!lock) return;
  const { held } = parseJson<LockLabel>(lock.Config.Labels?.[LABEL] ?? '');
  await unlessMissing(containers.remove(engine, id));
  for (const { Name } of volumeMounts(lock)) if (!held.includes(Name)) await volumes.remove(engine, Name, true);
}

/** A lock that we hold. Its engine must outlive Ctrl-C. */
export class Lock {
  private readonly beating = new AbortController();

  private constructor(
    private readonly engine: Engine,
    private readonly id: string,
    private readonly name: string,
  ) {
    this.beat().catch(() => {});
  }

  /** Resolves to undefined when someone else has it. */
  static async take(
    engine: Engine,
    name: string,
    plan: SwapPlan,
    basis: Pick<Container, 'Image' | 'Mounts'>,
  ): Promise<Lock | undefined> {
    const mounted = volumeMounts(basis);
    const held = mounted.map(({ Name }) => Name);
    const label: LockLabel = { version: FORMAT_VERSION, plan, holder: thisProcess(), held };
    const request = emptyRequest();
    request.Config.Image = basis.Image;
    request.Config.Cmd = ['never-started'];
    request.Config.Labels = { [LABEL]: stringifyJson(label) };
    request.HostConfig.NetworkMode = 'none';
    request.HostConfig.Mounts = mounted.map(
      ({ Name, Destination }): Mount => ({
        Type: 'volume',
        Source: Name,
        Target: Destination,
        VolumeOptions: { NoCopy: true },
      }),
    );
    try {
      return new Lock(engine, (await containers.create(engine, request, { name })).Id, name);
    } catch (error) {
      if (error instanceof EngineError && /already in use/.test(error.reason)) return undefined;
      throw error;
    }
  }

  /** A holder that was suspended for long may find that another has undone its work, and must then do no more. */
  async verify(): Promise<void> {
    if (!(await unlessMissing(containers.inspect(this.engine, this.id))))
      throw new BerthError(`the lock ${this.name} was removed by another command, so this one stopped where it was`);
  }

  async release(): Promise<void> {
    this.abandon();
    await removeLock(this.engine, this.id);
  }

  /** Leaves the lock in place, for the next swap to restore order from. */
  abandon(): void {
    this.beating.abort();
  }

  /** The retry count is the one number of a container that every engine lets us change, and that has no effect here. */
  private async beat(): Promise<void> {
    for (let count = 1; ; count++) {
      await sleep(HEARTBEAT_MS, this.beating.signal);
      const RestartPolicy = { Name: 'on-failure', MaximumRetryCount: count };
      await containers.update(this.engine, this.id, { RestartPolicy }).catch(() => {});
    }
  }
}
