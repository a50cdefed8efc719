import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { changeServiceSpec, serviceUpdateFlags } from '../../src/features/swarm/request/service.ts';
import {
  prepareSubmission,
  resolveServiceInputs,
  submitFlags,
  submitUpdate,
} from '../../src/features/swarm/services.ts';
import { anyGiven, flag } from '../../src/flags/flag.ts';

const changeFlags = { ...serviceUpdateFlags, ...submitFlags };

export default class UpdateCommand extends BerthCommand {
  static paths = paths('service update');
  static usage = BerthCommand.Usage({ description: "Change a service's settings, and update its tasks" });

  service = argument('SERVICE', { complete: 'services' });

  flags = options({
    ...changeFlags,
    ...convergeFlags,
    rollback: flag.boolean('--rollback', "Undo the service's last update", { since: '1.28' }),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const { rollback } = flags;
    if (rollback && anyGiven(changeFlags, flags))
      throw new BerthError('other flags may not be combined with --rollback');
    const service = await swarm.get(engine, 'services', this.service);
    changeServiceSpec(flags, service.Spec, await resolveServiceInputs(io, engine, flags));
    const headers = await prepareSubmission(io, engine, service.Spec, flags, Boolean(flags.image));
    await submitUpdate(io, engine, service, { headers, rollback });
    io.stdout.line(this.service);
    await awaitConvergence(io, engine, this.service, flags, rollback);
  }
}
