import { argument, passedOnArguments } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { newServiceSpec, serviceCreateFlags } from '../../src/features/swarm/request/service.ts';
import { prepareSubmission, resolveServiceInputs, submitFlags } from '../../src/features/swarm/services.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('service create');
  static usage = BerthCommand.Usage({ description: 'Create a service that runs an image on the swarm' });

  image = argument('IMAGE', { complete: 'images' });
  commandLine = passedOnArguments('[COMMAND] [ARG...]');

  flags = options({ ...serviceCreateFlags, ...submitFlags, ...convergeFlags });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const spec = newServiceSpec(
      flags,
      [this.image, ...this.commandLine],
      await resolveServiceInputs(io, engine, flags),
    );
    const headers = await prepareSubmission(io, engine, spec, flags, true);
    const { ID, Warnings } = await swarm.create(engine, 'services', spec, { headers });
    for (const warning of Warnings ?? []) io.stderr.line(warning);
    io.stdout.line(ID);
    await awaitConvergence(io, engine, ID, flags);
  }
}
