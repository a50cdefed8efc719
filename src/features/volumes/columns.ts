import { plural } from '../../base/text.ts';
import type { Volume } from '../../engine/volumes.ts';
import { decimalSize, joinLabels } from '../../format/human.ts';
import type { Listing } from '../../listings/listing.ts';

export const volumeListing: Listing<Volume> = {
  type: '*formatter.volumeContext',
  columns: {
    Name: ['VOLUME NAME', (row) => row.Name],
    Driver: ['DRIVER', (row) => row.Driver],
    Scope: ['SCOPE', (row) => row.Scope],
    Mountpoint: ['MOUNTPOINT', (row) => row.Mountpoint],
    Labels: ['LABELS', (row) => joinLabels(row.Labels)],
    Links: ['LINKS', ({ UsageData }) => (UsageData ? String(UsageData.RefCount) : 'N/A')],
    Size: ['SIZE', ({ UsageData }) => (UsageData ? decimalSize(UsageData.Size) : 'N/A')],
    Group: ['GROUP', ({ ClusterVolume }) => (ClusterVolume ? (ClusterVolume.Spec.Group ?? '') : 'N/A')],
    Availability: [
      'AVAILABILITY',
      ({ ClusterVolume }) => (ClusterVolume ? (ClusterVolume.Spec.Availability ?? '') : 'N/A'),
    ],
    Status: ['STATUS', clusterStatus],
  },
  table: ['Driver', 'Name'],
  key: 'Name',
  raw: { name: 'Name', driver: 'Driver' },
  labels: (row) => row.Labels,
};

function clusterStatus({ ClusterVolume }: Volume): string {
  if (!ClusterVolume) return 'N/A';
  if (!ClusterVolume.Info?.VolumeID) return 'pending creation';
  const nodes = ClusterVolume.PublishStatus?.length ?? 0;
  return nodes > 0 ? `in use (${plural(nodes, 'node')})` : 'created';
}
