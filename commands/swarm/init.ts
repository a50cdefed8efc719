import { BerthError, messageOf } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { fetchUnlockKey, printJoinInstructions, printUnlockInstructions } from '../../src/features/swarm/nodes.ts';
import { initFlags, initRequest } from '../../src/features/swarm/request/swarm.ts';

export default class InitCommand extends BerthCommand {
  static paths = paths('swarm init');
  static usage = BerthCommand.Usage({ description: 'Create a swarm, with this engine as its first manager' });

  flags = options(initFlags);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const nodeId = await swarm.init(engine, initRequest(flags)).catch((error: unknown) => {
      const needsAddress = /could not (choose an|find the system's) IP address/.test(messageOf(error));
      throw needsAddress ? new BerthError(`${messageOf(error)} - specify one with --advertise-addr`) : error;
    });
    io.stdout.line(`Swarm initialized: current node (${nodeId}) is now a manager.\n`);
    await printJoinInstructions(io, engine, 'worker', nodeId);
    io.stdout.line(
      `To add a manager to this swarm, run '${io.name} swarm join-token manager' and follow the instructions.`,
    );
    if (flags.autolock) printUnlockInstructions(io, await fetchUnlockKey(engine));
  }
}
