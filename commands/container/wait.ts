import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { boundFirstContact, waitTimeoutFlag } from '../../src/features/containers/health/flags.ts';
import { withinTime } from '../../src/features/containers/health/time-limit.ts';
import { waitUntilReady } from '../../src/features/containers/health/wait.ts';
import { flag } from '../../src/flags/flag.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

const CONDITIONS = ['not-running', 'next-exit', 'removed', 'running', 'healthy'] as const;

export default class WaitCommand extends BerthCommand {
  static paths = paths('container wait', 'wait');
  static usage = BerthCommand.Usage({
    description: 'Wait for containers to exit, and print their exit codes',
    examples: [
      ['Wait for a job to finish', '$0 wait job'],
      ['Wait until two containers are healthy', '$0 wait --condition healthy --wait-timeout 1m db cache'],
    ],
  });
  static beforeFirstCall = boundFirstContact;

  names = argumentList('CONTAINER', { complete: 'containers' });

  flags = options({
    condition: flag.choice('--condition', `State to wait for: ${CONDITIONS.join(', ')}`, CONDITIONS, {
      since: '1.30',
      defaultText: '"not-running"',
      own: true,
    }),
    waitTimeout: waitTimeoutFlag,
  });

  async execute(): Promise<void> {
    const { condition, waitTimeout } = this.flags;
    // The ping is shared, so make it here. Otherwise it would be aborted together with the first wait.
    await this.engine.ping();
    // Wait concurrently. Otherwise we could miss one container's exit or removal while waiting for another, and the
    // time limits would add up.
    const width = condition || waitTimeout ? Infinity : 1;
    await forEachTarget(this.io, this.names, (name) => this.waitFor(name), { width });
  }

  private async waitFor(name: string): Promise<string[]> {
    const { condition, waitTimeout } = this.flags;
    if (condition === 'running' || condition === 'healthy') {
      await waitUntilReady(this.io, this.engine, name, condition, waitTimeout);
      return [];
    }
    const timedOut = (waited: string): BerthError =>
      new BerthError(`timed out after ${waited} waiting for container ${name}`);
    return withinTime(this.engine, waitTimeout, timedOut, async (engine) => [
      String(await (await containers.wait(engine, name, condition)).exitCode()),
    ]);
  }
}
