import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { runAttached } from '../../src/features/containers/run/attached.ts';
import { DETACHED, detachKeysFlag, planSession, requireTerminal } from '../../src/features/containers/run/session.ts';
import { flag } from '../../src/flags/flag.ts';

export default class AttachCommand extends BerthCommand {
  static paths = paths('container attach', 'attach');
  static usage = BerthCommand.Usage({ description: "Connect this terminal to a running container's input and output" });

  container = argument('CONTAINER', { complete: 'running-containers' });

  flags = options({
    noStdin: flag.boolean('--no-stdin', 'Do not connect stdin to the container'),
    sigProxy: flag.boolean('--sig-proxy', 'Forward received signals to the container', { default: true }),
    detachKeys: detachKeysFlag,
  });

  async execute(): Promise<number> {
    const { io, engine, flags } = this;
    const { Id: id, State, Config } = await containers.inspect(engine, this.container);
    if (!State.Running) throw new BerthError('You cannot attach to a stopped container, start it first');
    if (State.Paused) throw new BerthError('You cannot attach to a paused container, unpause it first');
    if (State.Restarting) throw new BerthError('You cannot attach to a restarting container, wait until it is running');
    if (!flags.noStdin) requireTerminal(io, Config.Tty);
    const session = planSession(io, {
      stdin: !flags.noStdin && Config.OpenStdin,
      tty: Config.Tty,
      detachKeys: flags.detachKeys,
    });
    // Changing the size makes a full-screen program redraw itself.
    const { size } = io.stdout;
    if (Config.Tty && size)
      await containers.resize(engine, id, { rows: size.rows + 1, columns: size.columns + 1 }).catch(() => {});
    const outcome = await runAttached(io, engine, {
      id,
      session,
      stdout: true,
      stderr: true,
      forwardsSignals: flags.sigProxy && !Config.Tty,
      removesItself: false,
    });
    if (outcome === 'detached') throw new BerthError(DETACHED);
    return outcome;
  }
}
