import { BerthCommand, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { forEachTarget, SIDE_BY_SIDE } from '../../src/lifecycle/targets.ts';

export default class UnpauseCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER [CONTAINER...]', complete: ['paused-containers'] };

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.args, (name) => containers.unpause(this.engine, name), { width: SIDE_BY_SIDE });
  }
}
