import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import type { Service } from '../../src/engine/types/swarm.ts';
import { serviceListing } from '../../src/features/swarm/columns.ts';
import { sortedByName } from '../../src/format/human.ts';
import { listFlags, printList } from '../../src/verbs/list.ts';

export default class ListCommand extends BerthCommand {
  static paths = paths('service ls', 'service list');
  static usage = BerthCommand.Usage({ description: 'List the services in the swarm' });

  flags = options(listFlags('IDs', ['id=', 'label=', 'mode=', 'name=']));

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const services = await swarm.list(engine, 'services', flags.filters, { status: 'true' });
    const rows = services.every(({ ServiceStatus }) => ServiceStatus) ? services : await this.withCounts(services);
    printList(
      io,
      serviceListing,
      sortedByName(rows, ({ Spec }) => Spec.Name ?? ''),
      flags,
      io.config.servicesFormat,
    );
  }

  /** Before API 1.41 the engine does not count tasks for us. */
  private async withCounts(services: readonly Service[]): Promise<Service[]> {
    const tasks = await swarm.list(this.engine, 'tasks', [['desired-state', 'running']]);
    return services.map((service) => {
      const own = tasks.filter(({ ServiceID }) => ServiceID === service.ID);
      const DesiredTasks = Number(service.Spec.Mode.Replicated?.Replicas ?? own.length);
      return {
        ...service,
        ServiceStatus: { DesiredTasks, RunningTasks: own.filter(({ Status }) => Status.State === 'running').length },
      };
    });
  }
}
