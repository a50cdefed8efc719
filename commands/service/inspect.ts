import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as networks from '../../src/engine/networks.ts';
import type { Service } from '../../src/engine/types/swarm.ts';
import { inspectOrDescribe, swarmInspectFlags } from '../../src/features/swarm/inspect.ts';
import { describeService } from '../../src/features/swarm/pretty.ts';
import { inspectKind } from '../../src/verbs/inspect-kinds.ts';

export default class InspectCommand extends BerthCommand {
  static paths = paths('service inspect');
  static usage = BerthCommand.Usage({ description: 'Show the details of services' });

  names = argumentList('SERVICE', { complete: 'services' });

  flags = options(swarmInspectFlags);

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    const format = flags.format || (flags.pretty ? undefined : io.config.serviceInspectFormat);
    const nameOf = async ({ Target }: { Target: string }): Promise<string> =>
      (await unlessMissing(networks.inspect(engine, Target, 'swarm')))?.Name ?? Target;
    const describe = async (service: Service): Promise<string> =>
      describeService(service, await Promise.all((service.Spec.TaskTemplate.Networks ?? []).map(nameOf)));
    await inspectOrDescribe(
      io,
      this.names,
      { ...flags, format },
      (name) => inspectKind(engine, 'service', name),
      describe,
    );
  }
}
