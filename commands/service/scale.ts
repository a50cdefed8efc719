import { settleAll } from '../../src/base/concurrency.ts';
import { BerthError, prefixed, withPrefix } from '../../src/base/errors.ts';
import type { Int64 } from '../../src/base/json.ts';
import { cut } from '../../src/base/text.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths, syntaxOf } from '../../src/cli/command.ts';
import { usageLine } from '../../src/cli/help.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { setReplicas } from '../../src/features/swarm/request/placement.ts';
import { resubmitService } from '../../src/features/swarm/submit.ts';
import { parseInteger } from '../../src/values/numbers.ts';
import { forEachTarget, throwTogether } from '../../src/verbs/targets.ts';

export default class ScaleCommand extends BerthCommand {
  static paths = paths('service scale');
  static usage = BerthCommand.Usage({ description: 'Set the number of replicas of services' });

  scales = argumentList('SERVICE=REPLICAS', { complete: 'services' });

  flags = options({ detach: convergeFlags.detach });

  async execute(): Promise<void> {
    const { io, engine, flags, scales } = this;
    const malformed = scales.find((word) => !/^[^=]+=./s.test(word));
    if (malformed !== undefined) throw this.specifierError(malformed);
    const scaled: string[] = [];
    const change = async (word: string): Promise<string[]> => {
      const [name, count = ''] = cut(word, '=');
      const replicas = await naming(name, this.scale(name, count));
      scaled.push(name);
      return [`${name} scaled to ${replicas}`];
    };
    const settle = async (name: string): Promise<string[]> => {
      await naming(name, awaitConvergence(io, engine, name, flags));
      return [];
    };
    const changes = await settleAll([forEachTarget(io, scales, change)]);
    const waits = await settleAll([forEachTarget(io, scaled, settle)]);
    throwTogether([...changes.errors, ...waits.errors]);
  }

  private async scale(name: string, count: string): Promise<Int64> {
    const replicas = withPrefix(`invalid replicas value ${count}`, () => parseInteger(count, { unsigned: true }));
    const service = await swarm.get(this.engine, 'services', name);
    if (!setReplicas(replicas, service.Spec.Mode))
      throw new BerthError('scale can only be used with replicated or replicated-job mode');
    await resubmitService(this.io, this.engine, service);
    return replicas;
  }

  private specifierError(word: string): BerthError {
    const command = `${this.io.name} service scale`;
    const usage = `Usage:  ${usageLine(command, { ...syntaxOf(ScaleCommand), flags: {} })}\n\n${ScaleCommand.usage.description}`;
    return new BerthError(`invalid scale specifier '${word}'.\nSee '${command} --help'.\n\n${usage}`);
  }
}

function naming<T>(service: string, step: Promise<T>): Promise<T> {
  return step.catch((error: unknown) => Promise.reject(prefixed(service, error)));
}
