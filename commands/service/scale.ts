import { settleAll } from '../../src/base/concurrency.ts';
import { BerthError, prefixed, withPrefix } from '../../src/base/errors.ts';
import { cut } from '../../src/base/text.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { awaitConvergence, convergeFlags } from '../../src/features/swarm/converge.ts';
import { setReplicas } from '../../src/features/swarm/request/scalars.ts';
import { submitUpdate } from '../../src/features/swarm/services.ts';
import { parseInteger } from '../../src/values/numbers.ts';
import { forEachTarget, throwTogether } from '../../src/verbs/targets.ts';

export default class ScaleCommand extends BerthCommand {
  static paths = paths('service scale');
  static usage = BerthCommand.Usage({ description: 'Set the number of replicas of services' });

  scales = argumentList('SERVICE=REPLICAS', { complete: 'services' });

  flags = options({ detach: convergeFlags.detach });

  async execute(): Promise<void> {
    const { io, engine, scales } = this;
    const malformed = scales.find((arg) => !/^[^=]+=./.test(arg));
    if (malformed !== undefined)
      throw new BerthError(`Invalid scale specifier '${malformed}': expected SERVICE=REPLICAS`);
    const scaled: string[] = [];
    const scale = async (name: string, count = ''): Promise<string[]> => {
      const replicas = withPrefix('invalid replicas value', () => parseInteger(count, { unsigned: true }));
      const service = await swarm.get(engine, 'services', name);
      if (!setReplicas(replicas, service.Spec))
        throw new BerthError('scale can only be used with replicated or replicated-job mode');
      await submitUpdate(io, engine, service);
      scaled.push(name);
      return [`${name} scaled to ${replicas}`];
    };
    const named = (arg: string): Promise<string[]> =>
      scale(...cut(arg, '=')).catch((error: unknown) => Promise.reject(prefixed(cut(arg, '=')[0], error)));
    const settle = async (name: string): Promise<string[]> => {
      await awaitConvergence(io, engine, name, this.flags);
      return [];
    };
    const changes = await settleAll([forEachTarget(io, scales, named)]);
    const waits = await settleAll([forEachTarget(io, scaled, settle)]);
    throwTogether([...changes.errors, ...waits.errors]);
  }
}
