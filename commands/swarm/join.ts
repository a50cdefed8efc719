import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import * as system from '../../src/engine/system.ts';
import { membership, membershipFlags } from '../../src/features/swarm/request/swarm.ts';
import { flag } from '../../src/flags/flag.ts';

export default class JoinCommand extends BerthCommand {
  static paths = paths('swarm join');
  static usage = BerthCommand.Usage({ description: 'Add this engine to a swarm as a node' });

  manager = argument('HOST:PORT');

  flags = options({
    ...membershipFlags,
    token: flag.string('--token', 'Join token, as "swarm join-token" prints it on a manager'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    await swarm.join(engine, { ...membership(flags), JoinToken: flags.token, RemoteAddrs: [this.manager] });
    const { ControlAvailable } = (await system.info(engine)).Swarm;
    io.stdout.line(`This node joined a swarm as a ${ControlAvailable ? 'manager' : 'worker'}.`);
  }
}
