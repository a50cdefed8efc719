import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { LIVE_STATES } from '../../src/engine/types/container.ts';
import { withStuckReport } from '../../src/features/containers/stuck.ts';
import { containersOrSelection, selectContainers, selectionFlags } from '../../src/features/selection/selection.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget, MAX_PARALLEL_CALLS } from '../../src/verbs/targets.ts';

export default class KillCommand extends BerthCommand {
  static paths = paths('container kill', 'kill');
  static usage = BerthCommand.Usage({
    description: 'Kill containers, or send them another signal',
    examples: [
      ['Ask a server to reload', '$0 kill -s HUP web'],
      ['Kill every container with a label', '$0 kill --filter label=job=old'],
    ],
  });

  names = containersOrSelection('running-containers');

  flags = options({
    signal: flag.string('-s, --signal', 'Name or number of the signal', {
      complete: 'signals',
      defaultText: 'KILL',
    }),
    ...selectionFlags,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const names = await selectContainers(io, engine, this.names, flags, LIVE_STATES);
    await forEachTarget(
      io,
      names,
      (name) => withStuckReport(engine, name, containers.kill(engine, name, flags.signal)),
      { width: MAX_PARALLEL_CALLS },
    );
  }
}
