import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { flag } from '../../src/flags/flag.ts';
import { runAttached } from '../../src/lifecycle/attached.ts';
import { DETACHED, detachKeysFlag, planSession, requireTerminal } from '../../src/lifecycle/session.ts';

export default class AttachCommand extends BerthCommand {
  static syntax: Syntax = { args: 'CONTAINER', complete: ['running-containers'] };

  flags = options({
    noStdin: flag.boolean('--no-stdin', 'Do not give it our stdin'),
    sigProxy: flag.boolean('--sig-proxy', 'Pass the signals that we get on to the container', { default: true }),
    detachKeys: detachKeysFlag,
  });

  async execute(): Promise<number> {
    const { io, engine, flags } = this;
    const { Id: id, State, Config } = await containers.inspect(engine, this.arg(0));
    if (!State.Running) throw new BerthError('You cannot attach to a stopped container, start it first');
    if (State.Paused) throw new BerthError('You cannot attach to a paused container, unpause it first');
    if (State.Restarting) throw new BerthError('You cannot attach to a restarting container, wait until it is running');
    if (!flags.noStdin) requireTerminal(io, Config.Tty);
    const session = planSession(io, {
      stdin: !flags.noStdin && Config.OpenStdin,
      tty: Config.Tty,
      detachKeys: flags.detachKeys,
    });
    // A change of size makes a full-screen program draw itself again for us.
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
