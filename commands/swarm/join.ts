import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import * as system from '../../src/engine/system.ts';
import { flag } from '../../src/flags/flag.ts';
import { nodeFlags, nodeRequest } from '../../src/spec/swarm.ts';

export default class JoinCommand extends BerthCommand {
  static syntax: Syntax = { args: 'HOST:PORT' };

  flags = options({
    ...nodeFlags,
    token: flag.string('--token', 'The token that "swarm join-token" prints on a manager'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    await swarm.join(engine, { ...nodeRequest(flags), JoinToken: flags.token, RemoteAddrs: this.args });
    const { ControlAvailable } = (await system.info(engine)).Swarm;
    io.stdout.line(`This node joined a swarm as a ${ControlAvailable ? 'manager' : 'worker'}.`);
  }
}
