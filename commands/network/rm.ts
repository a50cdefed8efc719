import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as networks from '../../src/engine/networks.ts';
import { flag } from '../../src/flags/flag.ts';
import { confirm } from '../../src/lifecycle/prompt.ts';
import { forEachTarget } from '../../src/lifecycle/targets.ts';

const INGRESS_WARNING = `WARNING! This is the swarm's routing mesh. Until every node runs the same engine version, a new one may not work.
Are you sure you want to continue?`;

export default class RemoveCommand extends BerthCommand {
  static syntax: Syntax = { args: 'NETWORK [NETWORK...]', complete: ['networks'] };

  flags = options({ force: flag.boolean('-f, --force', 'Say nothing of a network that does not exist') });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    await forEachTarget(io, this.args, async (name) => {
      const network = await unlessMissing(networks.inspect(engine, name));
      if (!network && flags.force) return [];
      if (network?.Ingress && !(await confirm(io, INGRESS_WARNING))) return [];
      await networks.remove(engine, name);
      return [name];
    });
  }
}
