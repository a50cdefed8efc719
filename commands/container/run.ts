import { BerthError, messageOf } from '../../src/base/errors.ts';
import { argument, passedOnArguments } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { CLI_FAILURE } from '../../src/cli/usage-errors.ts';
import {
  boundFirstContact,
  checkReadinessFlags,
  minUptimeFlag,
  readinessFlags,
} from '../../src/features/containers/health/flags.ts';
import { detach } from '../../src/features/containers/request/request.ts';
import { awaitRemoval, runAttached } from '../../src/features/containers/run/attached.ts';
import {
  createFlags,
  isDryRun,
  type Launch,
  launch,
  launchError,
  prepareRequest,
  printRequest,
} from '../../src/features/containers/run/create.ts';
import { detachKeysFlag, planSession } from '../../src/features/containers/run/session.ts';
import { replaceLazily } from '../../src/features/upgrade/lazy-replace.ts';
import { flag } from '../../src/flags/flag.ts';
import { parseDetachKeys } from '../../src/streams/detach-keys.ts';

export default class RunCommand extends BerthCommand {
  static paths = paths('container run', 'run');
  static usage = BerthCommand.Usage({
    description: 'Create a container from an image and start it',
    examples: [
      ['Open a shell in a temporary container', '$0 run --rm -it busybox sh'],
      [
        'Start a database and wait until it is healthy',
        '$0 run -d --wait --wait-timeout 30s --name db --dotenv-file .env postgres',
      ],
      [
        'Replace a container, with a rollback on failure',
        '$0 run -d --replace --wait --name web -p 8080:80 nginx:1.27',
      ],
      ['Print the request that would be sent', '$0 run --dry-run -m 64m busybox'],
    ],
  });
  static offline = isDryRun;
  static beforeFirstCall = boundFirstContact;

  image = argument('IMAGE', { complete: 'images' });
  commandLine = passedOnArguments('[COMMAND] [ARG...]');

  flags = options({
    ...createFlags,
    ...readinessFlags,
    minUptime: minUptimeFlag,
    detach: flag.boolean('-d, --detach', 'Run the container in the background, and print its ID'),
    detachKeys: detachKeysFlag,
    sigProxy: flag.boolean('--sig-proxy', 'Forward received signals to the container', { default: true }),
  });

  async execute(): Promise<number> {
    const { io, flags } = this;
    const request = await prepareRequest(io, flags, [this.image, ...this.commandLine], 'run');
    this.checkConflicts();
    if (flags.detach) detach(request);
    if (flags.dryRun)
      return printRequest(io, flags, request).then(
        () => 0,
        (error: unknown) => this.fail(error),
      );

    const { AttachStdin: stdin, AttachStdout: stdout, AttachStderr: stderr, Tty: tty } = request.Config;
    const session = planSession(io, { stdin, tty, detachKeys: flags.detachKeys });
    // The engine would also reject invalid keys, but only after the container has been created.
    if (!flags.detach) parseDetachKeys(session.detachKeys);
    const plan = { startsNew: true, minUptime: flags.minUptime };
    const launched = await launch(io, this.engine, flags, request, replaceLazily, plan).catch((error: unknown) =>
      this.fail(error),
    );
    const { id, commit } = launched;
    const start = (): Promise<void> => launched.start().catch((error: unknown) => this.fail(error));
    try {
      if (flags.detach) return await this.runDetached(launched, start);
      const attachment = { id, session, stdout, stderr, forwardsSignals: flags.sigProxy, removesItself: flags.rm };
      const outcome = await runAttached(io, this.engine, { ...attachment, start, onStarted: commit });
      return outcome === 'detached' ? 0 : outcome;
    } catch (error) {
      throw await launched.rollBack(error);
    }
  }

  private async runDetached({ id, verify, commit }: Launch, start: () => Promise<void>): Promise<number> {
    const { io, engine, flags } = this;
    io.stdout.line(id);
    await start().catch(async (error: unknown) => {
      if (flags.rm) await awaitRemoval(engine, id, error);
      throw error;
    });
    if (flags.wait) await verify(flags.waitTimeout);
    await commit();
    return 0;
  }

  private checkConflicts(): void {
    const { flags } = this;
    if (flags.detach && flags.attach.length > 0)
      throw new BerthError('conflicting options: cannot specify both --attach and --detach');
    if (flags.wait && !flags.detach) this.fail(new BerthError('--wait needs --detach'));
    if (flags.minUptime !== undefined && !(flags.replace && flags.wait))
      this.fail(new BerthError('--min-uptime needs --replace and --wait'));
    try {
      checkReadinessFlags(flags);
    } catch (error) {
      this.fail(error);
    }
  }

  /**
   * As in a shell, 127 means that something was not found, and 126 that it could not be run. docker matches the same
   * phrases.
   */
  private fail(error: unknown): never {
    const reason = messageOf(error);
    const isMissing = /executable file not found|no such file or directory|system cannot find the file specified/.test(
      reason,
    );
    throw launchError(
      this.io,
      'run',
      error,
      isMissing ? 127 : /permission denied|is a directory/.test(reason) ? 126 : CLI_FAILURE,
    );
  }
}
