import { nameInRecord } from '../../../engine/containers.ts';
import type { Container, RestartPolicy } from '../../../engine/types/container.ts';
import { DEFAULT_MIN_UPTIME_MS } from '../../containers/health/flags.ts';
import type { Dependent, RunState } from '../dependents/ties.ts';

/** What is needed to undo or finish a swap. It is stored in the lock, so that another process can do that too. */
export interface SwapPlan extends RunState {
  name: string;
  /** Tells this swap's temporary names from those of any other. */
  token: string;
  oldId: string;
  /** When the old container had last been started. A version 1 lock does not say. */
  startedAt?: string;
  restartPolicy: RestartPolicy;
  keepsOld: boolean;
  /** The new container is meant to run when the swap is over. */
  startsNew: boolean;
  /** In milliseconds. */
  minUptime: number;
  /** The new container is one that --keep-old kept, so a rollback keeps it again and does not remove it. */
  reusesKept: boolean;
  /** The containers to mend afterwards. Each comes after those that it is tied to. */
  dependents: readonly Dependent[];
}

export type PlanOptions = Partial<Omit<SwapPlan, 'name' | 'token' | 'oldId' | 'startedAt' | 'restartPolicy'>>;

export function randomToken(): string {
  return Math.random().toString(36).slice(2, 8).padEnd(6, '0');
}

export function planSwap(old: Container, options: PlanOptions): SwapPlan {
  return {
    name: nameInRecord(old),
    token: randomToken(),
    oldId: old.Id,
    startedAt: old.State.StartedAt,
    wasRunning: options.wasRunning ?? old.State.Running,
    wasPaused: options.wasPaused ?? old.State.Paused,
    restartPolicy: old.HostConfig.RestartPolicy,
    keepsOld: options.keepsOld ?? false,
    startsNew: options.startsNew ?? options.wasRunning ?? old.State.Running,
    minUptime: options.minUptime ?? DEFAULT_MIN_UPTIME_MS,
    reusesKept: options.reusesKept ?? false,
    dependents: options.dependents ?? [],
  };
}
