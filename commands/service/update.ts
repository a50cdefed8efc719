import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { awaitConvergence, convergeFlags } from '../../src/cluster/converge.ts';
import { prepareSubmission, serviceSite, submitFlags, submitUpdate } from '../../src/cluster/services.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { anyGiven, flag } from '../../src/flags/flag.ts';
import { changeServiceSpec, serviceUpdateFlags } from '../../src/spec/service/spec.ts';

const changeFlags = { ...serviceUpdateFlags, ...submitFlags };

export default class UpdateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SERVICE', complete: ['services'] };

  flags = options({
    ...changeFlags,
    ...convergeFlags,
    rollback: flag.boolean('--rollback', 'Undo the last update', { since: '1.28' }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const { rollback } = flags;
    if (rollback && anyGiven(changeFlags, flags))
      throw new BerthError('other flags may not be combined with --rollback');
    const service = await swarm.get(engine, 'services', this.arg(0));
    changeServiceSpec(flags, service.Spec, await serviceSite(io, engine, flags));
    const headers = await prepareSubmission(io, engine, service.Spec, flags, Boolean(flags.image));
    await submitUpdate(io, engine, service, { headers, rollback });
    io.stdout.line(this.arg(0));
    await awaitConvergence(io, engine, this.arg(0), flags, rollback);
  }
}
