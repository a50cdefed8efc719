import { BerthError } from '../../src/base/errors.ts';
import { argument } from '../../src/cli/arguments.ts';
import { BerthCommand, options, paths } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { clusterVolumeFlags } from '../../src/features/volumes/request/cluster-volume.ts';

export default class UpdateCommand extends BerthCommand {
  static paths = paths('volume update');
  static usage = BerthCommand.Usage({ description: "Change a cluster volume's availability" });

  name = argument('VOLUME', { complete: 'volumes', shown: '[VOLUME]' });

  flags = options({ availability: clusterVolumeFlags.availability });

  async execute(): Promise<void> {
    const { ClusterVolume: volume } = await volumes.inspect(this.engine, this.name);
    if (!volume) throw new BerthError('can only update cluster volumes');
    await volumes.update(this.engine, {
      ...volume,
      Spec: { ...volume.Spec, Availability: this.flags.availability ?? volume.Spec.Availability },
    });
  }
}
