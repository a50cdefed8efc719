import { settleAll } from '../../src/base/concurrency.ts';
import { BerthError, prefixed, withPrefix } from '../../src/base/errors.ts';
import { cut } from '../../src/base/text.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { awaitConvergence, convergeFlags } from '../../src/cluster/converge.ts';
import { submitUpdate } from '../../src/cluster/services.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { forEachTarget, throwTogether } from '../../src/lifecycle/targets.ts';
import { setReplicas } from '../../src/spec/service/scalars.ts';
import { parseInteger } from '../../src/values/numbers.ts';

export default class ScaleCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SERVICE=REPLICAS [SERVICE=REPLICAS...]', complete: ['services'] };

  flags = options({ detach: convergeFlags.detach });

  async execute(): Promise<void> {
    const { io, engine, args } = this;
    const malformed = args.find((arg) => !/^[^=]+=./.test(arg));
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
    const changes = await settleAll([forEachTarget(io, args, named)]);
    const waits = await settleAll([forEachTarget(io, scaled, settle)]);
    throwTogether([...changes.errors, ...waits.errors]);
  }
}
