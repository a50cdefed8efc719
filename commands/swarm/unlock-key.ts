import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options } from '../../src/cli/command.ts';
import { unlockInstructions } from '../../src/cluster/nodes.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { flag } from '../../src/flags/flag.ts';

export default class UnlockKeyCommand extends BerthCommand {
  flags = options({
    quiet: flag.boolean('-q, --quiet', 'Print only the key'),
    rotate: flag.boolean('--rotate', 'Make a new one first'),
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (flags.rotate) {
      const current = await swarm.inspect(engine);
      if (!current.Spec.EncryptionConfig?.AutoLockManagers)
        throw new BerthError('cannot rotate because autolock is not turned on');
      await swarm.updateSwarm(engine, current, 'ManagerUnlockKey');
      if (!flags.quiet) io.stdout.line('Successfully rotated manager unlock key.');
    }
    const key = await swarm.unlockKey(engine);
    if (!key) throw new BerthError('no unlock key is set');
    io.stdout.line(flags.quiet ? key : unlockInstructions(io, key));
  }
}
