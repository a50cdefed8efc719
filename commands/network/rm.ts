import { argumentList } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import { EngineError, isNotFound } from '../../src/engine/errors.ts';
import * as networks from '../../src/engine/networks.ts';
import { flag } from '../../src/flags/flag.ts';
import { confirm } from '../../src/verbs/prompt.ts';
import { forEachTarget } from '../../src/verbs/targets.ts';

const INGRESS_WARNING = `WARNING! Before removing the routing-mesh network, make sure all the nodes in your swarm run the same docker engine version. Otherwise, removal may not be effective and functionality of newly create ingress networks will be impaired.
Are you sure you want to continue?`;

export default class RemoveCommand extends BerthCommand {
  static paths = paths('network rm', 'network remove');
  static usage = BerthCommand.Usage({ description: 'Remove networks' });

  names = argumentList('NETWORK', { complete: 'networks' });

  flags = options({ force: flag.boolean('-f, --force', 'Ignore a network that does not exist') });

  async execute(): Promise<void> {
    await forEachTarget(this.io, this.names, (name) => this.remove(name), { summary: () => 'exit status 1' });
  }

  /** Resolves to the lines to print. */
  private async remove(name: string): Promise<string[]> {
    const { io, engine, flags } = this;
    // Ignore an engine error here. The removal below reports any problem with the name.
    const network = await networks.inspect(engine, name).catch((error: unknown) => {
      if (!(error instanceof EngineError)) throw error;
    });
    if (network?.Ingress && !(await confirm(io, INGRESS_WARNING))) return [];
    try {
      await networks.remove(engine, name);
      return [name];
    } catch (error) {
      if (flags.force && isNotFound(error)) return [];
      throw error;
    }
  }
}
