import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { forEachTarget, MAX_PARALLEL_CALLS } from '../../src/verbs/targets.ts';

export default class UnpauseCommand extends BerthCommand {
  static paths = paths('container unpause', 'unpause');
  static usage = BerthCommand.Usage({ description: 'Resume paused containers' });

  names = argumentList('CONTAINER', { complete: 'paused-containers' });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.names, (name) => containers.unpause(this.engine, name), {
      width: MAX_PARALLEL_CALLS,
    });
  }
}
