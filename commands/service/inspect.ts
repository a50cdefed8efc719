import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { inspectOrDescribe, swarmInspectFlags } from '../../src/cluster/inspect.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as networks from '../../src/engine/networks.ts';
import type { Service } from '../../src/engine/types/swarm.ts';
import { inspectKind } from '../../src/lifecycle/inspect-kinds.ts';
import { describeService } from '../../src/listings/swarm-pretty.ts';

export default class InspectCommand extends BerthCommand {
  static syntax: Syntax = { args: 'SERVICE [SERVICE...]', complete: ['services'] };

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
      this.args,
      { ...flags, format },
      (name) => inspectKind(engine, 'service', name),
      describe,
    );
  }
}
