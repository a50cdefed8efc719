import { shortId } from '../../../format/human.ts';

/** The names that a swap gives to containers. They are part of the lock's format, since recovery goes by them. */

interface SwapIdentity {
  name: string;
  token: string;
}

/** The lock's name. A command that takes over from a dead one adds the ID of that one's lock. */
export function lockName(name: string, predecessorId?: string): string {
  return `${name}.berth-lock${predecessorId ? `-${shortId(predecessorId)}` : ''}`;
}

/** The name that a lock of this name holds, or undefined when this is no lock's name. */
export function lockedName(name: string): string | undefined {
  return /^(.+)\.berth-lock(?:-[\da-f]{12})?$/.exec(name)?.[1];
}

/** The new container's name until the old one has stopped. */
export function waitingName({ name, token }: SwapIdentity): string {
  return `${name}-new-${token}`;
}

export function asidePrefix({ name, token }: SwapIdentity): string {
  return `${name}-old-${token}`;
}

/** The old container's name while the new one is checked. It ends in the new one's ID, which recovery needs. */
export function asideName(swap: SwapIdentity, newId: string): string {
  return asidePrefix(swap) + newId.slice(0, 10);
}

/** The name that a swap is about, when this has the form of one of its temporary names. */
export function swappedName(name: string): string | undefined {
  return lockedName(name) ?? /^(.+)-(?:new-[\da-z]{6}|old-[\da-z]{6}[\da-f]{10})$/.exec(name)?.[1];
}

/** The name of an old container that stays when the swap is over. */
export function keptName(name: string, id: string): string {
  return `${name}-old-${shortId(id)}`;
}

/** The name that a kept container used to have, or undefined when this is not a kept container. */
export function formerName(name: string, id: string): string | undefined {
  const suffix = keptName('', id);
  return name.endsWith(suffix) ? name.slice(0, -suffix.length) : undefined;
}
