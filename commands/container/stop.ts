import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { LIVE_STATES } from '../../src/engine/types/container.ts';
import { stopFlags, stopOptions } from '../../src/features/containers/stop.ts';
import { withStuckReport } from '../../src/features/containers/stuck.ts';
import { containersOrSelection, selectContainers, selectionFlags } from '../../src/features/selection/selection.ts';
import { forEachTarget, MAX_PARALLEL_CALLS } from '../../src/verbs/targets.ts';

export default class StopCommand extends BerthCommand {
  static paths = paths('container stop', 'stop');
  static usage = BerthCommand.Usage({
    description: 'Stop containers, and kill those that do not stop in time',
    examples: [
      ['Allow 30 seconds to stop', '$0 stop -t 30 web db'],
      ['List what a filter would stop', '$0 stop --filter label=tier=front --dry-run'],
      ['Stop every running container', '$0 stop --all'],
    ],
  });

  names = containersOrSelection('running-containers');

  flags = options({ ...stopFlags, ...selectionFlags });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const how = await stopOptions(io, engine, flags);
    const names = await selectContainers(io, engine, this.names, flags, LIVE_STATES);
    await forEachTarget(io, names, (name) => withStuckReport(engine, name, containers.stop(engine, name, how)), {
      width: MAX_PARALLEL_CALLS,
    });
  }
}
