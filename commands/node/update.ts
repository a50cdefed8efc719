import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import type { NodeSpec } from '../../src/engine/types/swarm.ts';
import { AVAILABILITIES } from '../../src/features/swarm/request/swarm.ts';
import { flag } from '../../src/flags/flag.ts';
import { pairsToMap } from '../../src/values/pairs.ts';

export default class UpdateCommand extends BerthCommand {
  static paths = paths('node update');
  static usage = BerthCommand.Usage({ description: "Change a node's role, availability or labels" });

  node = argument('NODE', { complete: 'nodes' });

  flags = options({
    availability: flag.string('--availability', 'Whether the node accepts tasks: active, pause or drain', {
      complete: AVAILABILITIES,
    }),
    role: flag.string('--role', 'Role of the node: manager or worker', { complete: ['manager', 'worker'] }),
    addedLabels: flag.list('--label-add', 'Add or change a node label: key=value'),
    removedLabels: flag.list('--label-rm', 'Remove a node label, by its key'),
  });

  async execute(): Promise<void> {
    const { engine, flags } = this;
    const node = await swarm.get(engine, 'nodes', this.node);
    const { Role, Availability } = node.Spec;
    const labels = new Map(Object.entries({ ...node.Spec.Labels, ...pairsToMap(flags.addedLabels) }));
    for (const key of flags.removedLabels)
      if (!labels.delete(key)) throw new BerthError(`key ${key} doesn't exist in node's labels`);
    const Spec: NodeSpec = {
      ...node.Spec,
      Labels: Object.fromEntries(labels),
      Role: flags.role ?? Role,
      Availability: flags.availability ?? Availability,
    };
    await swarm.update(engine, 'nodes', { ...node, Spec });
    this.io.stdout.line(this.node);
  }
}
