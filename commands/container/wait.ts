import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as containers from '../../src/engine/containers.ts';
import { flag } from '../../src/flags/flag.ts';
import { waitTimeoutFlag, waitUntilReady, withinTime } from '../../src/lifecycle/readiness.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';

const CONDITIONS = ['not-running', 'next-exit', 'removed', 'running', 'healthy'] as const;

export default class WaitCommand extends BerthCommand {
  static syntax: Syntax = {
    args: 'CONTAINER [CONTAINER...]',
    complete: ['containers'],
    examples: ['wait job', 'wait --condition healthy --wait-timeout 1m db cache'],
  };

  flags = options({
    condition: flag.choice('--condition', `What to wait for: ${CONDITIONS.join(', ')}`, CONDITIONS, { since: '1.30' }),
    waitTimeout: waitTimeoutFlag,
  });

  async execute(): Promise<void> {
    const { condition, waitTimeout } = this.flags;
    // A later exit or removal would be missed while we waited for an earlier one, and time limits would add up.
    const width = condition || waitTimeout ? Infinity : 1;
    await forEachTarget(this.io, this.args, (name) => this.waitFor(name), { width });
  }

  private async waitFor(name: string): Promise<string[]> {
    const { condition, waitTimeout } = this.flags;
    if (condition === 'running' || condition === 'healthy') {
      await waitUntilReady(this.engine, name, condition, waitTimeout);
      return [];
    }
    const timedOut = (waited: string): BerthError =>
      new BerthError(`timed out after ${waited} waiting for container ${name}`);
    return withinTime(this.engine, waitTimeout, timedOut, async (engine) => [
      String(await (await containers.wait(engine, name, condition)).exitCode()),
    ]);
  }
}
