import * as containers from '../../../engine/containers.ts';
import type { Container, ContainerSummary } from '../../../engine/types/container.ts';
import type { SwapClient } from './client.ts';
import { asidePrefix, waitingName } from './names.ts';
import type { SwapPlan } from './plan.ts';

/** The containers of a swap, under whatever names they have now. */
export interface SwapParts {
  /** Undefined once it is removed, or has its kept name. */
  old?: Container;
  /** A copy that stands in for an old container that no longer exists, or will not once it has stopped. */
  standby?: Container;
  replacement?: Container;
  /** The container that has the name, which may be one of the others or a stranger. */
  nameHolder?: Container;
}

/** What this process knows, and the names may no longer show. */
export interface KnownIds {
  replacement?: string;
  standby?: string;
}

/** Commit and rollback go by the engine's current state, so that both can be interrupted and run again. */
export async function findParts(
  client: SwapClient,
  plan: SwapPlan,
  listed: readonly ContainerSummary[],
  known: KnownIds,
): Promise<SwapParts> {
  const named = new Map(listed.map((summary) => [containers.nameOf(summary), summary.Id]));
  const [aside, asideId] = [...named].find(([name]) => name.startsWith(asidePrefix(plan))) ?? [];
  const holderId = named.get(plan.name);
  const newIdPrefix = known.replacement ?? aside?.slice(asidePrefix(plan).length);
  const ids = {
    old: [holderId, asideId].find((id) => id === plan.oldId),
    standby: (asideId !== plan.oldId && asideId) || (holderId === known.standby ? holderId : undefined),
    replacement: newIdPrefix && holderId?.startsWith(newIdPrefix) ? holderId : named.get(waitingName(plan)),
    nameHolder: holderId,
  };
  // One that has --rm may have removed itself since it was listed.
  const records = await Promise.all(
    [...new Set(Object.values(ids))].map((id) => (id ? client.inspect(id) : undefined)),
  );
  const recordOf = (id: string | undefined): Container | undefined => records.find((record) => record?.Id === id);
  return Object.fromEntries(Object.entries(ids).map(([part, id]) => [part, recordOf(id)]));
}
