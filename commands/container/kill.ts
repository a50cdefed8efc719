import { BerthCommand, options } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { LIVE_STATES } from '../../src/engine/types/container.ts';
import { flag } from '../../src/flags/flag.ts';
import { selectContainers, selectionFlags, selectionSyntax } from '../../src/lifecycle/selection.ts';
import { explainingRefusal } from '../../src/lifecycle/stuck.ts';
import { forEachTarget, SIDE_BY_SIDE } from '../../src/lifecycle/targets.ts';

export default class KillCommand extends BerthCommand {
  static syntax = selectionSyntax('running-containers', ['kill -s HUP web', 'kill --filter label=job=old']);

  flags = options({
    signal: flag.string('-s, --signal', 'Signal to send in place of KILL', { complete: 'signals' }),
    ...selectionFlags,
  });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const names = await selectContainers(io, engine, this.args, flags, LIVE_STATES);
    await forEachTarget(
      io,
      names,
      (name) => explainingRefusal(engine, name, containers.kill(engine, name, flags.signal)),
      { width: SIDE_BY_SIDE },
    );
  }
}
