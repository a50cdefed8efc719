import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { changeServiceSpec, namesImage, referencesIn, serviceFlags } from '../../src/features/swarm/request/service.ts';
import { resolveServiceInputs } from '../../src/features/swarm/service-inputs.ts';
import { rollBackService, submitFlags, updateService } from '../../src/features/swarm/submit.ts';
import { anyGiven, flag } from '../../src/flags/flag.ts';

const changeFlags = { ...serviceFlags('update'), ...submitFlags };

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
    const { io, engine, flags, service } = this;
    if (flags.rollback && anyGiven(changeFlags, flags))
      throw new BerthError('other flags may not be combined with --rollback');
    await (flags.rollback ? rollBackService(io, engine, service) : this.change());
    io.stdout.line(service);
    await awaitConvergence(io, engine, service, flags, flags.rollback);
  }

  private async change(): Promise<void> {
    const { io, engine, flags } = this;
    const service = await swarm.get(engine, 'services', this.service);
    changeServiceSpec(flags, service.Spec, await resolveServiceInputs(io, engine, referencesIn('update', flags)));
    await updateService(io, engine, service, { ...flags, hasNewImage: namesImage(flags) });
  }
}
