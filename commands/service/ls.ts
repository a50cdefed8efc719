import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { serviceListing } from '../../src/features/swarm/columns.ts';
import { listServices, serviceListFlags } from '../../src/features/swarm/service-list.ts';
import { printList } from '../../src/verbs/list.ts';

export default class ListCommand extends BerthCommand {
  static paths = paths('service ls', 'service list');
  static usage = BerthCommand.Usage({ description: 'List the services in the swarm' });

  flags = options(serviceListFlags);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    printList(io, serviceListing, await listServices(engine, flags.filters), flags, io.config.servicesFormat);
  }
}
