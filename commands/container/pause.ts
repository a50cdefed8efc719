import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { forEachTarget, SIDE_BY_SIDE } from '../../src/lifecycle/targets.ts';

export default class PauseCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER [CONTAINER...]', complete: ['running-containers'] };

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.args, (name) => containers.pause(this.engine, name), { width: SIDE_BY_SIDE });
  }
}
