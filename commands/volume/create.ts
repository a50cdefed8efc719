import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { flag } from '../../src/flags/flag.ts';
import { clusterVolumeFlags, clusterVolumeSpec } from '../../src/spec/cluster-volume.ts';
import { checkLabel } from '../../src/spec/parse/variables.ts';
import { pairsToMap } from '../../src/values/pairs.ts';

export default class CreateCommand extends BerthCommand {
  static syntax: Syntax = { args: '[VOLUME]' };

  flags = options({
    driver: flag.string('-d, --driver', 'Driver that provides it', { default: 'local' }),
    driverOptions: flag.list('-o, --opt', 'Option of the driver: key=value', { valueName: 'map' }),
    labels: flag.listOf('--label', 'Put a label on it: key=value', checkLabel),
    name: flag.string('--name', 'Its name', { hidden: true }),
    ...clusterVolumeFlags,
  });

  async execute(): Promise<void> {
    const { flags, args } = this;
    if (flags.name && args.length > 0)
      throw new BerthError(
        'conflicting options: cannot specify a volume-name through both --name and as a positional arg',
      );
    const { Name } = await volumes.create(this.engine, {
      Name: args[0] ?? flags.name,
      Driver: flags.driver,
      DriverOpts: flags.driverOptions.length > 0 ? pairsToMap(flags.driverOptions) : undefined,
      Labels: flags.labels.length > 0 ? pairsToMap(flags.labels) : undefined,
      ClusterVolumeSpec: clusterVolumeSpec(flags),
    });
    this.io.stdout.line(Name);
  }
}
