import type { Schema } from '../go/schema.ts';
import { sharedSchema } from './shared.ts';

export const volumeSchema: Schema = {
  ...sharedSchema,
  'volume.Volume': `
    ClusterVolume?:*volume.ClusterVolume CreatedAt? Driver Labels:{}string Mountpoint Name Options:{}string Scope
    Status?:{}any UsageData?:*volume.UsageData`,
  'volume.ClusterVolume': `
    ID ...swarm.Meta Spec:volume.ClusterVolumeSpec PublishStatus?:[]*volume.PublishStatus Info?:*volume.Info`,
  'volume.ClusterVolumeSpec': `
    Group? AccessMode?:*volume.AccessMode AccessibilityRequirements?:*volume.TopologyRequirement
    CapacityRange?:*volume.CapacityRange Secrets?:[]volume.Secret Availability?`,
  'volume.AccessMode': 'Scope? Sharing? MountVolume?:*volume.TypeMount BlockVolume?:*volume.TypeBlock',
  'volume.TypeMount': 'FsType? MountFlags?:[]string',
  'volume.TypeBlock': '',
  'volume.TopologyRequirement': 'Requisite?:[]volume.Topology Preferred?:[]volume.Topology',
  'volume.Topology': 'Segments?:{}string',
  'volume.CapacityRange': 'RequiredBytes:int LimitBytes:int',
  'volume.Secret': 'Key Secret',
  'volume.PublishStatus': 'NodeID? State? PublishContext?:{}string',
  'volume.Info': 'CapacityBytes?:int VolumeContext?:{}string VolumeID? AccessibleTopology?:[]volume.Topology',
  'volume.UsageData': 'RefCount:int Size:int',
};
