import * as containers from '../../engine/containers.ts';
import type { Engine } from '../../engine/engine.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import { type Filters, splitNegated } from '../../values/filters.ts';
import { listExcluding } from '../../verbs/list.ts';

interface ContainerQuery {
  all?: boolean;
  size?: boolean;
  limit?: number;
  filters: Filters;
}

/** Lists containers by filters that the user wrote, which may include KEY!=VALUE. */
export async function listContainers(engine: Engine, query: ContainerQuery): Promise<ContainerSummary[]> {
  const { limit } = query;
  const split = splitNegated(query.filters);
  // The engine would count the excluded containers towards the limit. A limit always includes stopped containers.
  const limitsHere = limit !== undefined && split.unwanted.length > 0;
  const main = limitsHere ? { ...query, all: true, limit: undefined } : query;
  const rows = await listExcluding(
    split,
    (filters, isExclusion) => containers.list(engine, isExclusion ? { all: true, filters } : { ...main, filters }),
    // The name is compared too, in case an excluded container is replaced between the two calls.
    (row) => [row.Id, `/${containers.nameOf(row)}`],
  );
  return limitsHere ? rows.sort((a, b) => b.Created - a.Created).slice(0, limit) : rows;
}
