import { BerthError } from '../../src/base/errors.ts';
import { optionalArgument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { checkLabel } from '../../src/features/containers/request/parse/variables.ts';
import {
  clusterVolumeFlags,
  clusterVolumeSpec,
  hasUnusedDetails,
} from '../../src/features/volumes/request/cluster-volume.ts';
import { flag } from '../../src/flags/flag.ts';
import { pairsToMap } from '../../src/values/pairs.ts';

export default class CreateCommand extends BerthCommand {
  static paths = paths('volume create');
  static usage = BerthCommand.Usage({ description: 'Create a volume for containers to store data in' });

  name = optionalArgument('VOLUME');

  flags = options({
    driver: flag.string('-d, --driver', 'Volume driver to use', { default: 'local' }),
    driverOptions: flag.list('-o, --opt', 'Option for the volume driver: key=value', { valueName: 'map' }),
    labels: flag.listOf('--label', 'Set a label on the volume: key=value', checkLabel),
    name: flag.string('--name', 'Name of the volume', { hidden: true }),
    ...clusterVolumeFlags,
  });

  async execute(): Promise<void> {
    const { flags, name } = this;
    if (flags.name && name !== undefined)
      throw new BerthError(
        'conflicting options: cannot specify a volume-name through both --name and as a positional arg',
      );
    if (hasUnusedDetails(flags))
      this.io.stderr.warn('--secret and --topology-* are ignored without a cluster volume flag, such as --type.');
    const { Name } = await volumes.create(this.engine, {
      Name: name ?? flags.name,
      Driver: flags.driver,
      DriverOpts: flags.driverOptions.length > 0 ? pairsToMap(flags.driverOptions) : undefined,
      Labels: flags.labels.length > 0 ? pairsToMap(flags.labels) : undefined,
      ClusterVolumeSpec: clusterVolumeSpec(flags),
    });
    this.io.stdout.line(Name);
  }
}
