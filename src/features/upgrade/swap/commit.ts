import { messageOf } from '../../../base/errors.ts';
import * as containers from '../../../engine/containers.ts';
import { isRefusal, unlessMissing } from '../../../engine/errors.ts';
import type { SwapClient } from './client.ts';
import { keptName } from './names.ts';
import type { SwapParts } from './parts.ts';
import type { SwapPlan } from './plan.ts';
import { removeGracefully, stopGracefully } from './stop.ts';

/** An old container that the engine refused to remove. */
export interface Leftover {
  id: string;
  name: string;
}

/**
 * Makes a swap final, which it is once the old container has been removed or renamed to its kept name.
 * Resolves to the old container if it had to be left.
 */
export async function retireOld(
  client: SwapClient,
  plan: SwapPlan,
  { old, standby }: SwapParts,
): Promise<Leftover | undefined> {
  const previous = old ?? standby;
  if (!previous) return undefined;
  const name = keptName(plan.name, previous.Id);
  try {
    await (plan.keepsOld ? stopGracefully(client, previous) : removeGracefully(client, previous, false));
    if (!plan.keepsOld) return undefined;
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  await unlessMissing(client.rename(previous.Id, name));
  return plan.keepsOld ? undefined : { id: previous.Id, name };
}

/** Podman removes no container that another is tied to, so this runs when the dependents have been mended. */
export async function removeLeftovers(client: SwapClient, leftovers: readonly Leftover[]): Promise<void> {
  for (const { id, name } of leftovers.toReversed())
    await client
      .retry(() => unlessMissing(containers.remove(client.engine, id)))
      .catch((error: unknown) => client.io.stderr.warn(`the old container is left as ${name}: ${messageOf(error)}`));
}
