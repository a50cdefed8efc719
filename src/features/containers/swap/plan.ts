import type { Container, RestartPolicy } from '../../../engine/types/container.ts';
import { shortId } from '../../../format/human.ts';

/** What a swap must remember to be undone. It is stored in the lock, so that another process can undo it too. */
export interface SwapPlan {
  name: string;
  /** Tells this swap's temporary names from those of anyone else. */
  token: string;
  oldId: string;
  wasRunning: boolean;
  wasPaused: boolean;
  restartPolicy: RestartPolicy;
  keepsOld: boolean;
}

export function planSwap({ Id, Name, State, HostConfig }: Container, keepsOld: boolean): SwapPlan {
  return {
    name: Name.slice(1),
    token: Math.random().toString(36).slice(2, 8).padEnd(6, '0'),
    oldId: Id,
    wasRunning: State.Running,
    wasPaused: State.Paused,
    restartPolicy: HostConfig.RestartPolicy,
    keepsOld,
  };
}

/** The new container's name until the old one has stopped. */
export function waitingName({ name, token }: SwapPlan): string {
  return `${name}-new-${token}`;
}

export function asidePrefix({ name, token }: SwapPlan): string {
  return `${name}-old-${token}`;
}

/** The old container's name while the new one is on trial. Its end is the only record of which container that is. */
export function asideName(plan: SwapPlan, newId: string): string {
  return asidePrefix(plan) + newId.slice(0, 10);
}

/** The name of an old container that stays when the swap is over. */
export function keptName(name: string, id: string): string {
  return `${name}-old-${shortId(id)}`;
}

export function isKeptName(name: string, id: string): boolean {
  return name.endsWith(keptName('', id));
}

export function isTemporaryName(plan: SwapPlan, name: string): boolean {
  return name === waitingName(plan) || name.startsWith(asidePrefix(plan));
}
