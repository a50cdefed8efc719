import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import * as system from '../../src/engine/system.ts';
import { askSecret } from '../../src/verbs/prompt.ts';

export default class UnlockCommand extends BerthCommand {
  static paths = paths('swarm unlock');
  static usage = BerthCommand.Usage({ description: 'Unlock a locked manager with the unlock key' });

  async execute(): Promise<void> {
    const { io, engine } = this;
    const { LocalNodeState } = (await system.info(engine)).Swarm;
    if (LocalNodeState === 'inactive') throw new BerthError('Error: This node is not part of a swarm');
    if (LocalNodeState !== 'locked') throw new BerthError('Error: swarm is not locked');
    await swarm.unlock(engine, await askSecret(io, io.stdin.isTerminal ? 'Enter unlock key: ' : ''));
  }
}
