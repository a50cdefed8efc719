import type { Engine } from '../../engine/engine.ts';
import type { ContainerSummary } from '../../engine/types/container.ts';
import type { Filters } from '../../values/filters.ts';
import { listContainers } from '../containers/list.ts';
import { isHelper } from '../helpers/label.ts';

/** The containers in any state that --filter selects. The helpers of `debug` and `port-forward` are never selected. */
export async function listMatching(engine: Engine, filters: Filters): Promise<ContainerSummary[]> {
  return (await listContainers(engine, { all: true, filters })).filter((summary) => !isHelper(summary));
}
