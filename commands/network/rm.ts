import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { unlessMissing } from '../../src/engine/errors.ts';
import * as networks from '../../src/engine/networks.ts';
import { flag } from '../../src/flags/flag.ts';
import { confirm } from '../../src/verbs/prompt.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

const INGRESS_WARNING = `WARNING! This is the swarm's routing mesh. Until every node runs the same engine version, a new one may not work.
Are you sure you want to continue?`;

export default class RemoveCommand extends BerthCommand {
  static paths = paths('network rm', 'network remove');
  static usage = BerthCommand.Usage({ description: 'Remove networks' });

  names = argumentList('NETWORK', { complete: 'networks' });

  flags = options({ force: flag.boolean('-f, --force', 'Ignore a network that does not exist') });

  async execute(): Promise<void> {
    const { io, engine, flags } = this;
    await forEachTarget(io, this.names, async (name) => {
      const network = await unlessMissing(networks.inspect(engine, name));
      if (!network && flags.force) return [];
      if (network?.Ingress && !(await confirm(io, INGRESS_WARNING))) return [];
      await networks.remove(engine, name);
      return [name];
    });
  }
}
