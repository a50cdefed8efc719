import type { Engine } from '../../engine/engine.ts';
import * as swarm from '../../engine/swarm.ts';
import type { Service } from '../../engine/types/swarm.ts';
import { sortedByName } from '../../format/human.ts';
import type { Filters } from '../../values/filters.ts';
import { listFlags } from '../../verbs/list.ts';

export const serviceListFlags = listFlags('IDs', {
  'id=': [],
  'label=': [],
  'mode=': ['global', 'global-job', 'replicated', 'replicated-job'],
  'name=': 'services',
});

/** Lists services sorted by name. With `counted`, each includes the number of its running tasks. */
export async function listServices(engine: Engine, filters: Filters, counted = true): Promise<Service[]> {
  const services = await swarm.list(engine, 'services', filters, { status: counted && 'true' });
  const lacksCounts = counted && services.some(({ ServiceStatus }) => !ServiceStatus);
  return sortedByName(lacksCounts ? await withCounts(engine, services) : services, ({ Spec }) => Spec.Name ?? '');
}

/** Before API 1.41 the engine does not count tasks for us. */
async function withCounts(engine: Engine, services: readonly Service[]): Promise<Service[]> {
  const tasks = await swarm.list(engine, 'tasks', [['desired-state', 'running']]);
  return services.map((service) => {
    const own = tasks.filter(({ ServiceID }) => ServiceID === service.ID);
    const DesiredTasks = Number(service.Spec.Mode.Replicated?.Replicas ?? own.length);
    const RunningTasks = own.filter(({ Status }) => Status.State === 'running').length;
    return { ...service, ServiceStatus: { DesiredTasks, RunningTasks } };
  });
}
