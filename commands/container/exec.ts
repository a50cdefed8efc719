import { sleep } from '../../src/base/concurrency.ts';
import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import * as execs from '../../src/engine/execs.ts';
import { flag } from '../../src/flags/flag.ts';
import { DETACHED, detachKeysFlag, planSession, Session } from '../../src/lifecycle/session.ts';
import { readVariables, variableFlags } from '../../src/spec/container/metadata.ts';

export default class ExecCommand extends BerthCommand {
  static syntax: Syntax = {
    args: 'CONTAINER COMMAND [ARG...]',
    flagsFirst: true,
    complete: ['running-containers', []],
    examples: ['exec -it web sh', 'exec --dotenv-file .env web ./migrate'],
  };

  flags = options({
    ...variableFlags,
    detach: flag.boolean('-d, --detach', 'Leave the command running in the background'),
    detachKeys: detachKeysFlag,
    interactive: flag.boolean('-i, --interactive', 'Give the command our stdin'),
    tty: flag.boolean('-t, --tty', 'Give the command a terminal'),
    privileged: flag.boolean('--privileged', 'Give the command every capability'),
    user: flag.string('-u, --user', 'User to run as: name or ID, then optionally ":" and a group'),
    workdir: flag.string('-w, --workdir', 'Directory that the command starts in', { since: '1.35' }),
  });

  async execute(): Promise<number> {
    const { io, engine, flags } = this;
    const attaches = !flags.detach;
    const Env = readVariables(flags, io.env);
    // A missing container is the better thing to report, and takes precedence in docker too.
    if (attaches && flags.interactive && flags.tty) await containers.inspect(engine, this.arg(0));
    const plan = planSession(io, {
      stdin: attaches && flags.interactive,
      tty: flags.tty,
      detachKeys: flags.detachKeys,
    });
    const { size } = io.stdout;
    const start: execs.ExecStart = {
      Tty: flags.tty,
      ConsoleSize: flags.tty && size ? [size.rows, size.columns] : undefined,
    };
    const id = await execs.create(engine, this.arg(0), {
      ...start,
      Cmd: this.args.slice(1),
      Env,
      User: flags.user,
      WorkingDir: flags.workdir,
      Privileged: flags.privileged,
      AttachStdin: plan.stdin,
      AttachStdout: attaches,
      AttachStderr: attaches,
      DetachKeys: plan.detachKeys,
    });
    if (!attaches) return execs.startDetached(engine, id, start).then(() => 0);

    const session = new Session(io, await execs.startAttached(engine, id, start), plan);
    session.followTerminalSize((size) => execs.resize(engine, id, size));
    if ((await session.finished) === 'detached') throw new BerthError(DETACHED);
    return this.exitCodeOf(id);
  }

  /** The engine may close the streams a moment before it records the exit. If it never does, they were cut. */
  private async exitCodeOf(id: string): Promise<number> {
    for (let delay = 5; delay < 2000; delay *= 2) {
      const { Running, ExitCode } = await execs.inspect(this.engine, id);
      if (!Running && ExitCode !== null) return ExitCode;
      await sleep(delay, this.io.signal);
    }
    throw new BerthError('unexpected EOF: the connection to the command was lost while it is still running');
  }
}
