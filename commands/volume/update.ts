import { BerthError } from '../../src/base/errors.ts';
import { BerthCommand, options, type Syntax } from '../../src/cli/command.ts';
import * as volumes from '../../src/engine/volumes.ts';
import { clusterVolumeFlags } from '../../src/spec/cluster-volume.ts';

export default class UpdateCommand extends BerthCommand {
  static syntax: Syntax = { args: '[VOLUME]', count: [1, 1], complete: ['volumes'] };

  flags = options({ availability: clusterVolumeFlags.availability });

  async execute(): Promise<void> {
    const { ClusterVolume: volume } = await volumes.inspect(this.engine, this.arg(0));
    if (!volume) throw new BerthError('can only update cluster volumes');
    await volumes.update(this.engine, {
      ...volume,
      Spec: { ...volume.Spec, Availability: this.flags.availability ?? volume.Spec.Availability },
    });
  }
}
