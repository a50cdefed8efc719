import { BerthCommand, options } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { LIVE_STATES } from '../../src/engine/types/container.ts';
import { selectContainers, selectionFlags, selectionSyntax } from '../../src/lifecycle/selection.ts';
import { stopFlags, stopOptions } from '../../src/lifecycle/stop.ts';
import { explainingRefusal } from '../../src/lifecycle/stuck.ts';
import { forEachTarget, SIDE_BY_SIDE } from '../../src/lifecycle/targets.ts';

export default class StopCommand extends BerthCommand {
  static syntax = selectionSyntax('running-containers', [
    'stop -t 30 web db',
    'stop --filter label=tier=front --dry-run',
    'stop --all',
  ]);

  flags = options({ ...stopFlags, ...selectionFlags });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const how = await stopOptions(io, engine, flags);
    const names = await selectContainers(io, engine, this.args, flags, LIVE_STATES);
    await forEachTarget(io, names, (name) => explainingRefusal(engine, name, containers.stop(engine, name, how)), {
      width: SIDE_BY_SIDE,
    });
  }
}
