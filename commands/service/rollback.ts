import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { awaitConvergence, convergeFlags } from '../../src/cluster/converge.ts';
import { submitUpdate } from '../../src/cluster/services.ts';
import * as swarm from '../../src/engine/swarm.ts';

export default class RollbackCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SERVICE', complete: ['services'] };

  flags = options(convergeFlags);

  async execute(): Promise<void> {
    const { io, engine } = this;
    await submitUpdate(io, engine, await swarm.get(engine, 'services', this.arg(0)), { rollback: true });
    io.stdout.line(this.arg(0));
    await awaitConvergence(io, engine, this.arg(0), this.flags, true);
  }
}
