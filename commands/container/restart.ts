import { sleep } from '../../src/base/concurrency.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { stopFlags, stopOptions } from '../../src/features/containers/stop.ts';
import { withStuckReport } from '../../src/features/containers/stuck.ts';
import { containersOrSelection, selectContainers, selectionFlags } from '../../src/features/selection/selection.ts';
import { refuseSecondCopy } from '../../src/features/upgrade/unfinished.ts';
import { forEachTarget, MAX_PARALLEL_CALLS } from '../../src/verbs/targets.ts';

/** How long a restart may exceed its grace period before the next restart begins anyway. */
const OVERRUN_SECONDS = 3;

export default class RestartCommand extends BerthCommand {
  static paths = paths('container restart', 'restart');
  static usage = BerthCommand.Usage({
    description: 'Stop containers and start them again',
    examples: [
      ['Restart two containers, in order', '$0 restart db web'],
      ['Restart every unhealthy container', '$0 restart --filter health=unhealthy'],
    ],
  });

  names = containersOrSelection('containers');

  flags = options({ ...stopFlags, ...selectionFlags });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const how = await stopOptions(io, engine, flags);
    const names = await selectContainers(io, engine, this.names, flags);
    // Restart in order, because a later container may need an earlier one. A stuck one does not block the rest.
    let turn: Promise<unknown> = Promise.resolve();
    const restart = (name: string): Promise<void> => {
      const restarted = turn
        .then(() => refuseSecondCopy(io, engine, name))
        .then(() => containers.stop(engine, name, how, 'restart'));
      turn = turn.then(() => this.doneOrOverdue(name, restarted, how.timeout));
      return withStuckReport(engine, name, restarted);
    };
    await forEachTarget(io, names, restart, { width: MAX_PARALLEL_CALLS });
  }

  private async doneOrOverdue(name: string, restarted: Promise<void>, timeout: number | undefined): Promise<void> {
    const isDone = restarted.then(
      () => true,
      () => true,
    );
    const doneWithin = (seconds: number): Promise<boolean> =>
      Promise.race([
        isDone,
        sleep(seconds * 1000, this.io.signal).then(
          () => false,
          () => true,
        ),
      ]);
    if (await doneWithin(OVERRUN_SECONDS)) return;
    const grace = await containers.gracePeriod(this.engine, name, timeout);
    await (grace < 0 ? isDone : doneWithin(grace));
  }
}
