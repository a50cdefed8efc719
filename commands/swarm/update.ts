import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { helpPointer } from '../../src/cli/usage-errors.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { unlockInstructions } from '../../src/features/swarm/nodes.ts';
import { changeSwarmSpec, swarmFlags } from '../../src/features/swarm/request/swarm.ts';
import { anyGiven } from '../../src/flags/flag.ts';

export default class UpdateCommand extends BerthCommand {
  static paths = paths('swarm update');
  static usage = BerthCommand.Usage({ description: "Change the swarm's settings" });

  flags = options(swarmFlags);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (!anyGiven(swarmFlags, flags))
      throw new BerthError(`nothing to change: give one or more flags\n\n${helpPointer(`${io.name} swarm update`)}`);
    const current = await swarm.inspect(engine);
    const wasLocked = current.Spec.EncryptionConfig?.AutoLockManagers;
    changeSwarmSpec(current.Spec, flags, current.TLSInfo.TrustRoot);
    await swarm.updateSwarm(engine, current);
    io.stdout.line('Swarm updated.');
    if (flags.autolock && !wasLocked) io.stdout.line(unlockInstructions(io, await swarm.unlockKey(engine)));
  }
}
