import { argument, passedOnArguments } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import * as execs from '../../src/engine/execs.ts';
import { readVariables, variableFlags } from '../../src/features/containers/request/metadata.ts';
import { execStart, runAttached } from '../../src/features/containers/run/exec.ts';
import { detachKeysFlag, planSession } from '../../src/features/containers/run/session.ts';
import { flag } from '../../src/flags/flag.ts';

export default class ExecCommand extends BerthCommand {
  static paths = paths('container exec', 'exec');
  static usage = BerthCommand.Usage({
    description: 'Run a command inside a running container',
    examples: [
      ['Open a shell', '$0 exec -it web sh'],
      ['Run a script with variables from a .env file', '$0 exec --dotenv-file .env web ./migrate'],
    ],
  });

  container = argument('CONTAINER', { complete: 'running-containers' });
  program = argument('COMMAND');
  programArguments = passedOnArguments('[ARG...]');

  flags = options({
    ...variableFlags,
    detach: flag.boolean('-d, --detach', 'Run the command in the background'),
    detachKeys: detachKeysFlag,
    interactive: flag.boolean('-i, --interactive', 'Connect stdin to the command'),
    tty: flag.boolean('-t, --tty', 'Give the command a terminal (TTY)'),
    privileged: flag.boolean('--privileged', 'Give the command every capability'),
    user: flag.string('-u, --user', 'User that runs the command: NAME or UID, and optionally :GROUP'),
    workdir: flag.string('-w, --workdir', 'Working directory of the command', { since: '1.35' }),
  });

  async execute(): Promise<number> {
    const { io, engine, flags } = this;
    const attaches = !flags.detach;
    const Env = readVariables(flags, io.env);
    // Report a missing container before any terminal error. It is more useful, and docker does the same.
    if (attaches && flags.interactive && flags.tty) await containers.inspect(engine, this.container);
    const plan = planSession(io, {
      stdin: attaches && flags.interactive,
      tty: flags.tty,
      detachKeys: flags.detachKeys,
    });
    const start = execStart(io, flags.tty);
    const id = await execs.create(engine, this.container, {
      ...start,
      Cmd: [this.program, ...this.programArguments],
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
    return runAttached(io, engine, id, plan);
  }
}
