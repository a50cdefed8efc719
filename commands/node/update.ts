import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as swarm from '../../src/engine/swarm.ts';
import { flag } from '../../src/flags/flag.ts';
import { AVAILABILITIES } from '../../src/spec/swarm.ts';
import { pairsToMap } from '../../src/values/pairs.ts';

export default class UpdateCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NODE', complete: ['nodes'] };

  flags = options({
    availability: flag.string('--availability', 'Whether it takes tasks: active, pause or drain', {
      complete: AVAILABILITIES,
    }),
    role: flag.string('--role', 'What it is: manager or worker', { complete: ['manager', 'worker'] }),
    addedLabels: flag.list('--label-add', 'Put a label on it: key=value'),
    removedLabels: flag.list('--label-rm', 'Remove a label, by its key'),
  });

  async execute(): Promise<void> {
    const { engine, flags } = this;
    const node = await swarm.get(engine, 'nodes', this.arg(0));
    const { Role, Availability } = node.Spec;
    const labels = new Map(Object.entries({ ...node.Spec.Labels, ...pairsToMap(flags.addedLabels) }));
    for (const key of flags.removedLabels)
      if (!labels.delete(key)) throw new BerthError(`key ${key} doesn't exist in node's labels`);
    const Spec = {
      ...node.Spec,
      Labels: Object.fromEntries(labels),
      Role: flags.role ?? Role,
      Availability: flags.availability ?? Availability,
    };
    await swarm.update(engine, 'nodes', { ...node, Spec });
    this.io.stdout.line(this.arg(0));
  }
}
