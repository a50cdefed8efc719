import { argument, passedOnArguments } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { newServiceSpec, referencesIn, serviceFlags } from '../../src/features/swarm/request/service.ts';
import { resolveServiceInputs } from '../../src/features/swarm/service-inputs.ts';
import { createService, submitFlags } from '../../src/features/swarm/submit.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('service create');
  static usage = BerthCommand.Usage({ description: 'Create a service that runs an image on the swarm' });

  image = argument('IMAGE', { complete: 'images' });
  commandLine = passedOnArguments('[COMMAND] [ARG...]');

  flags = options({ ...serviceFlags('create'), ...submitFlags, ...convergeFlags });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const inputs = await resolveServiceInputs(io, engine, referencesIn('create', flags));
    const id = await createService(io, engine, newServiceSpec(flags, this.image, this.commandLine, inputs), flags);
    io.stdout.line(id);
    await awaitConvergence(io, engine, id, flags);
  }
}
