import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { nodeReference, printJoinInstructions } from '../../src/features/swarm/nodes.ts';
import { flag } from '../../src/flags/flag.ts';

export default class JoinTokenCommand extends BerthCommand {
  static paths = paths('swarm join-token');
  static usage = BerthCommand.Usage({ description: 'Show or rotate the token that nodes join with' });

  role = argument('(worker|manager)', { complete: ['manager', 'worker'] });

  flags = options({
    quiet: flag.boolean('-q, --quiet', 'Print only the token'),
    rotate: flag.boolean('--rotate', 'Replace the token with a new one; the old token stops working'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags, role } = this;
    if (role !== 'worker' && role !== 'manager') throw new BerthError(`unknown role ${role}`);
    const key = role === 'worker' ? 'Worker' : 'Manager';
    if (flags.rotate) await swarm.updateSwarm(engine, await swarm.inspect(engine), `${key}Token`);
    if (flags.quiet) return io.stdout.line((await swarm.inspect(engine)).JoinTokens[key]);
    if (flags.rotate) io.stdout.line(`Successfully rotated ${role} join token.\n`);
    await printJoinInstructions(io, engine, role, await nodeReference(engine, 'self'));
  }
}
