import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { awaitConvergence, convergeFlags } from '../../src/cluster/converge.ts';
import { prepareSubmission, serviceSite, submitFlags } from '../../src/cluster/services.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { newServiceSpec, serviceCreateFlags } from '../../src/spec/service/spec.ts';

export default class CreateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'IMAGE [COMMAND] [ARG...]', flagsFirst: true, complete: ['images', []] };

  flags = options({ ...serviceCreateFlags, ...submitFlags, ...convergeFlags });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const spec = newServiceSpec(flags, this.args, await serviceSite(io, engine, flags));
    const headers = await prepareSubmission(io, engine, spec, flags, true);
    const { ID, Warnings } = await swarm.create(engine, 'services', spec, { headers });
    for (const warning of Warnings ?? []) io.stderr.line(warning);
    io.stdout.line(ID);
    await awaitConvergence(io, engine, ID, flags);
  }
}
