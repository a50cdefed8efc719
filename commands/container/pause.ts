import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { forEachTarget, MAX_PARALLEL_CALLS } from '../../src/verbs/targets.ts';

export default class PauseCommand extends BerthCommand {
  static paths = paths('container pause', 'pause');
  static usage = BerthCommand.Usage({ description: 'Pause every process in containers' });

  names = argumentList('CONTAINER', { complete: 'running-containers' });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.names, (name) => containers.pause(this.engine, name), {
      width: MAX_PARALLEL_CALLS,
    });
  }
}
