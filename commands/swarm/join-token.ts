import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { joinInstructions, nodeReference } from '../../src/cluster/nodes.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { flag } from '../../src/flags/flag.ts';

export default class JoinTokenCommand extends BerthCommand {
  static syntax: Syntax = { args: '(worker|manager)', complete: [['manager', 'worker']] };

  flags = options({
    quiet: flag.boolean('-q, --quiet', 'Print only the token'),
    rotate: flag.boolean('--rotate', 'Make a new one first; the old one stops working'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const role = this.arg(0);
    if (role !== 'worker' && role !== 'manager') throw new BerthError(`unknown role ${role}`);
    const key = role === 'worker' ? 'Worker' : 'Manager';
    if (flags.rotate) await swarm.updateSwarm(engine, await swarm.inspect(engine), `${key}Token`);
    if (flags.quiet) return io.stdout.line((await swarm.inspect(engine)).JoinTokens[key]);
    if (flags.rotate) io.stdout.line(`Successfully rotated ${role} join token.\n`);
    io.stdout.line(await joinInstructions(io, engine, role, await nodeReference(engine, 'self')));
  }
}
