import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { rollBackService } from '../../src/features/swarm/submit.ts';

export default class RollbackCommand extends BerthCommand {
  static paths = paths('service rollback');
  static usage = BerthCommand.Usage({ description: "Undo a service's last update" });

  service = argument('SERVICE', { complete: 'services' });

  flags = options(convergeFlags);

  async execute(): Promise<void> {
    const { io, engine } = this;
    await rollBackService(io, engine, this.service);
    io.stdout.line(this.service);
    await awaitConvergence(io, engine, this.service, this.flags, true);
  }
}
