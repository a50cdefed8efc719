import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { fetchUnlockKey, printUnlockInstructions } from '../../src/features/swarm/nodes.ts';
import { flag } from '../../src/flags/flag.ts';

export default class UnlockKeyCommand extends BerthCommand {
  static paths = paths('swarm unlock-key');
  static usage = BerthCommand.Usage({ description: 'Show or rotate the key that unlocks managers' });

  flags = options({
    quiet: flag.boolean('-q, --quiet', 'Print only the unlock key'),
    rotate: flag.boolean('--rotate', 'Replace the unlock key with a new one'),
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
    const key = await fetchUnlockKey(engine);
    if (!key) throw new BerthError('no unlock key is set');
    if (flags.quiet) io.stdout.line(key);
    else printUnlockInstructions(io, key);
  }
}
