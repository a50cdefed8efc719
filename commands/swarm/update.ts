import { BerthCommand, options, paths, syntaxOf } from '../../src/cli/command.ts';
import { commandHelp, usageLine } from '../../src/cli/help.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { fetchUnlockKey, printUnlockInstructions } from '../../src/features/swarm/nodes.ts';
import { changedSwarmSpec, swarmFlags } from '../../src/features/swarm/request/swarm.ts';
import { anyGiven } from '../../src/flags/flag.ts';

export default class UpdateCommand extends BerthCommand {
  static paths = paths('swarm update');
  static usage = BerthCommand.Usage({ description: "Change the swarm's settings" });

  flags = options(swarmFlags);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (!anyGiven(swarmFlags, flags)) return this.printHelp();
    const current = await swarm.inspect(engine);
    const wasLocked = current.Spec.EncryptionConfig?.AutoLockManagers;
    const Spec = changedSwarmSpec(current.Spec, flags, current.TLSInfo.TrustRoot);
    await swarm.updateSwarm(engine, { ...current, Spec });
    io.stdout.line('Swarm updated.');
    if (flags.autolock && !wasLocked) printUnlockInstructions(io, await fetchUnlockKey(engine));
  }

  private printHelp(): void {
    const { name: program, stdout } = this.io;
    const command = `${program} swarm update`;
    const line = usageLine(command, syntaxOf(UpdateCommand));
    stdout.write(commandHelp({ program, command, line }, UpdateCommand, stdout.size?.columns ?? 80));
  }
}
