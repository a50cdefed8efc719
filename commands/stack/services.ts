import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { partOf } from '../../src/engine/stacks.ts';
import { checkStackName, stackFlags } from '../../src/features/stack/flags.ts';
import { serviceListing } from '../../src/features/swarm/columns.ts';
import { listServices, serviceListFlags } from '../../src/features/swarm/service-list.ts';
import { printList } from '../../src/verbs/list.ts';

export default class ServicesCommand extends BerthCommand {
  static paths = paths('stack services');
  static usage = BerthCommand.Usage({ description: 'List the services of a stack' });

  stack = argument('STACK', { complete: 'stacks' });

  flags = options({ ...stackFlags, ...serviceListFlags });

  async execute(): Promise<void> {
    const { io, engine, flags, stack } = this;
    checkStackName(stack);
    const services = await listServices(engine, [...flags.filters, ...partOf(stack)], !flags.quiet);
    if (services.length === 0) io.stderr.line(`Nothing found in stack: ${stack}`);
    else printList(io, serviceListing, services, flags, io.config.servicesFormat);
  }
}
