import { limitConcurrency } from '../../src/base/concurrency.ts';
import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { STOPPED_STATES } from '../../src/engine/types/container.ts';
import { boundFirstContact, checkReadinessFlags, readinessFlags } from '../../src/features/containers/health/flags.ts';
import { waitUntilReady } from '../../src/features/containers/health/wait.ts';
import { runAttached } from '../../src/features/containers/run/attached.ts';
import { detachKeysFlag, planSession } from '../../src/features/containers/run/session.ts';
import { containersOrSelection, selectContainers, selectionFlags } from '../../src/features/selection/selection.ts';
import { refuseSecondCopy } from '../../src/features/upgrade/unfinished.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

export default class StartCommand extends BerthCommand {
  static paths = paths('container start', 'start');
  static usage = BerthCommand.Usage({
    description: 'Start stopped containers',
    examples: [
      ['Start a container and attach to it', '$0 start -ai shell'],
      ['Start a container and wait until it is healthy', '$0 start --wait --wait-timeout 30 db'],
      ['Start every container with a label', '$0 start --filter label=tier=back'],
    ],
  });
  static beforeFirstCall = boundFirstContact;

  names = containersOrSelection('stopped-containers');

  flags = options({
    attach: flag.boolean('-a, --attach', "Show the container's output, forward signals, and exit with its exit code"),
    interactive: flag.boolean('-i, --interactive', 'Attach to the container, and connect stdin to it'),
    detachKeys: detachKeysFlag,
    checkpoint: flag.string('--checkpoint', 'Restore the container from this checkpoint', {
      experimental: true,
      os: 'linux',
    }),
    checkpointDirectory: flag.string('--checkpoint-dir', "Directory that holds the checkpoint, on the engine's host", {
      experimental: true,
      os: 'linux',
    }),
    ...readinessFlags,
    ...selectionFlags,
  });

  async execute(): Promise<number> {
    const { io, engine, flags } = this;
    const attaches = flags.attach || flags.interactive;
    checkReadinessFlags(flags);
    if (attaches && flags.wait)
      throw new BerthError('conflicting options: cannot specify both --wait and --attach or --interactive');
    const names = await selectContainers(io, engine, this.names, flags, STOPPED_STATES);
    if (names.length > 1 && attaches) throw new BerthError('you cannot start and attach multiple containers at once');
    if (names.length > 1 && flags.checkpoint) throw new BerthError('you cannot restore multiple containers at once');
    if (attaches && names[0] !== undefined) return this.startAttached(names[0]);

    // The containers start in order, and are then awaited concurrently.
    const inOrder = limitConcurrency(1);
    const start = async (name: string): Promise<string[]> => {
      await inOrder(() => this.start(name));
      if (flags.wait) await waitUntilReady(io, engine, name, 'healthy', flags.waitTimeout);
      return flags.checkpoint ? [] : [name];
    };
    await forEachTarget(io, names, start, {
      width: Infinity,
      summary: (failed) => `Error: failed to start containers: ${failed.join(', ')}`,
    });
    return 0;
  }

  private async start(name: string): Promise<void> {
    await refuseSecondCopy(this.io, this.engine, name);
    return containers.start(this.engine, name, {
      checkpoint: this.flags.checkpoint,
      directory: this.flags.checkpointDirectory,
    });
  }

  private async startAttached(name: string): Promise<number> {
    const { io, engine, flags } = this;
    await refuseSecondCopy(io, engine, name);
    const { Id: id, Config, HostConfig } = await containers.inspect(engine, name);
    const session = planSession(io, {
      stdin: flags.interactive && Config.OpenStdin,
      tty: Config.Tty,
      detachKeys: flags.detachKeys,
    });
    const attachment = {
      id,
      session,
      stdout: true,
      stderr: true,
      forwardsSignals: !Config.Tty,
      removesItself: HostConfig.AutoRemove,
    };
    const outcome = await runAttached(io, engine, { ...attachment, start: () => this.start(id) });
    return outcome === 'detached' ? 0 : outcome;
  }
}
