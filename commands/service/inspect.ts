import { BerthError } from '../../src/base/errors.ts';
import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as networks from '../../src/engine/networks.ts';
import type { Service } from '../../src/engine/types/swarm.ts';
import { inspectOrDescribe, swarmInspectFlags } from '../../src/features/swarm/inspect.ts';
import { describeService } from '../../src/features/swarm/pretty.ts';
import type { Inspected } from '../../src/verbs/inspect.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('service inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of services' });

  names = argumentList('SERVICE', { complete: 'services' });

  flags = options(swarmInspectFlags);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    if (flags.pretty && flags.format && flags.format !== 'pretty')
      throw new BerthError('--format is incompatible with human friendly format');
    const format = (flags.format || io.config.serviceInspectFormat)?.replace(/^raw/, '');
    if (!flags.pretty && /^pretty./s.test(format ?? ''))
      throw new BerthError('Cannot supply extra formatting options to the pretty template');
    const lookUp = async (name: string): Promise<Inspected> => {
      const found = await unlessMissing(inspectKind(engine, 'service', name));
      if (!found) throw new BerthError(`Error: no such service: ${name}`);
      return found;
    };
    const nameOf = async ({ Target }: { Target: string }): Promise<string> =>
      (await unlessMissing(networks.inspect(engine, Target, 'swarm')))?.Name ?? Target;
    const describe = async (service: Service): Promise<string> =>
      describeService(service, await Promise.all((service.Spec.TaskTemplate.Networks ?? []).map(nameOf)));
    await inspectOrDescribe(io, this.names, { ...flags, format }, lookUp, describe);
  }
}
